"""Where the accepted power goes. Each part is found on its own, so their sum is a check."""

from typing import NamedTuple

import numpy as np

from ..assembly import planar
from ..assembly.element import Element, prepared_element
from ..geometry import SlotArray, limits
from ..geometry.checks import Complexes, Reals, positive
from ..regions import Band, Model, Region, wavenumber
from ..regions.cover import SurfaceWave, guided_waves
from ..regions.outflow import Outflow
from .radiation import Current


class Power(NamedTuple):
    """The parts of the accepted power, each with shape (F,), W.

    Attributes
    ----------
    radiated : what reaches the far field.
    guided : what the surface waves carry off. A lossy cover absorbs that too in the end, but far
        from the antenna; the figure is then that for the same currents with the loss left out.
    cover_loss : the rest of what a lossy cover absorbs.
    cavity_loss : what the cavities' filling and walls absorb.
    """

    radiated: Reals
    guided: Reals
    cover_loss: Reals
    cavity_loss: Reals


def surface_waves(array: SlotArray, frequency: float) -> list[SurfaceWave]:
    """The waves that an array's cover guides at a frequency in hertz, the slowest first."""
    limits.check_cover(limits.check_type(array), positive("frequency", frequency))
    return guided_waves(float(wavenumber(frequency)), array.cover, array.eps_r_above)


def _element(current: Current, band: Band) -> Element:
    return prepared_element(current.array, current.basis, band, Model("galerkin"))


def _through(element: Element, region: Region, current: Current, k0: float) -> Reals:
    """½ Re vᴴ Y v over the whole array, from the correlation of its currents at each step."""
    array, shapes = current.array, current.shapes
    layout = np.array([array.rows, array.count])
    spectrum = np.fft.fft2(current.amounts, 2 * layout, (0, 1))
    correlation = np.fft.ifft2(spectrum.conj()[..., None] * spectrum[:, :, None], axes=(0, 1))
    cells = np.vstack([[0, 0], planar.cells(*layout)])
    parts = element.in_parts([region], np.array([k0]), cells * [array.row_period, array.period])
    # Y at the opposite step is the transpose, so only its real part is left of each pair.
    y = np.concatenate([shapes.conj() @ part.real @ shapes.T for part in parts], 1)
    each = np.einsum("psmn,smn->ps", y, correlation[*cells.T]).real
    return each.sum(1) - each[:, 0] / 2


def escaping(current: Current, k0: float, band: Band) -> tuple[float, float, float]:
    """The power that is radiated, guided and lost in the cover, W."""
    array = current.array
    if not array.cover:
        return sum(current.radiated_power(k0)), 0.0, 0.0
    element = _element(current, band)
    above = element.regions[0]
    radiated, guided = _through(element, Outflow(above, k0), current, k0)
    lost = 0.0
    if any(layer.loss_tangent for layer in array.cover):
        left = max(_through(element, above, current, k0)[0] - radiated, 0)
        guided, lost = min(guided, left), max(left - guided, 0)
    return radiated + (0 if array.cavity else current.radiated_power(k0)[1]), guided, lost


def cavity_loss(current: Current, ports: Complexes, k0: float, band: Band) -> float:
    """The power that enters the cavities, through the slots and from the probes' ``ports``, W."""
    if current.array.cavity is None or current.array.cavity.lossless:
        return 0.0
    (y,), (p,), (z,) = _element(current, band).inside(np.array([k0]))
    v, i = current.weights, ports.reshape(len(current.weights), -1)
    return float(np.vdot(v, v @ y.T - i @ p.T).real + np.vdot(i, i @ z.T + v @ p).real) / 2
