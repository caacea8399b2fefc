"""What either method finds at one frequency, and how evenly spaced elements give it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..geometry.checks import Complexes, Numbers
from ..spectral import toeplitz
from ..spectral.patches import Functions

Response = Callable[[Complexes], Complexes]


@dataclass(frozen=True, eq=False)
class Aperture:
    """The slots' answer to any port currents.

    Parameters
    ----------
    z : the impedance matrix, (P, P), Ω.
    basis : the N functions in which each slot's voltage is held, or each slot's own.
    coefficients : maps port currents (P,) to those functions' weights, V: (slots, N) if
        all slots share the functions, and else (elements, an element's functions).
    change : how far the S-matrix moved in the method's own cross-check.
    """

    z: Complexes
    basis: Functions
    coefficients: Response
    change: float = 0.0


def couple(
    blocks: Complexes, drive: Complexes, shut: Complexes, maps: Numbers, order: np.ndarray
) -> tuple[Complexes, list[Response]]:
    """Z and the responses of elements that see each other through b shapes each.

    Parameters
    ----------
    blocks : the shapes' block Toeplitz matrix, as :func:`toeplitz.factor` takes it.
    drive, shut : an element's p (F, b, ports) and z (F, ports, ports), in those shapes.
    maps : its coefficients for each port current and then for each shape, (F, ..., N, ports + b).
    order : the elements, as they come in ``blocks``. One block may hold several.
    """
    (stack, _, ports), each = drive.shape, np.eye(order.size // blocks.shape[1])
    generator, middle = toeplitz.factor(blocks)
    z = toeplitz.project(generator, middle, np.kron(each, drive))
    z, back = z.reshape(stack, order.size, ports, order.size, ports), np.argsort(order)
    z[:, order, :, order] += shut
    if (back != np.arange(order.size)).any():
        z = z[:, back][:, :, :, back]
    parts = zip(drive, maps, generator, middle, strict=True)
    return z.reshape(stack, order.size * ports, -1), [partial(_respond, order, p) for p in parts]


def _respond(order: np.ndarray, parts: tuple[Numbers, ...], currents: Complexes) -> Complexes:
    """Port currents to coefficients. Held as a matrix, it would be N times the size of Z."""
    drive, maps, generator, middle = parts
    each = currents.reshape(order.size, -1)
    seen = toeplitz.apply(generator, middle, (each[order] @ drive.T).reshape(len(generator), -1))
    amounts = np.hstack([each, seen.reshape(order.size, -1)[np.argsort(order)]])
    return np.inner(amounts, maps).reshape(-1, maps.shape[-2])
