"""The scattering matrix, in which both methods measure their errors."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.checks import Complexes, InputError, Numbers, Reals, finite

ENTRIES_AT_ONCE = 2**18


def in_turn(work: Callable[..., Numbers], z: Complexes, *others: Numbers) -> Numbers:
    """``work`` on stacks of matrices, a few at a time, so that its temporary copies stay small."""
    parts = min(len(z), 1 + z.size // ENTRIES_AT_ONCE)
    if z.ndim == 2 or parts == 1:
        return work(z, *others)
    pieces = zip(*(np.array_split(one, parts) for one in (z, *others)), strict=True)
    return np.concatenate([work(*piece) for piece in pieces])


def port_impedances(name: str, values: ArrayLike, ports: int, dtype: type) -> Numbers:
    """Check one impedance for all ports, or one for each, and return one for each."""
    result = finite(name, values, dtype)
    if result.shape not in ((), (ports,)):
        raise InputError(f"{name} has shape {result.shape}; give one value, or {ports}, one a port")
    if (result.real <= 0).any():
        raise InputError(f"{name} must have a resistance above zero; give ohms, such as 50")
    return np.broadcast_to(result, ports)


def scattering(z: Complexes, z0: ArrayLike = 50.0) -> Complexes:
    """S from impedance matrices (..., P, P), for a real reference ``z0`` or one a port, Ω."""
    ports = z.shape[-1]
    root = np.sqrt(port_impedances("z0", z0, ports, float))
    eye, scale = np.eye(ports), np.outer(root, root)
    return in_turn(lambda part: eye - 2 * np.linalg.inv(part / scale + eye), z)


def change_in_s(z: Complexes, other: Complexes, z0: ArrayLike = 50.0) -> Reals:
    """The largest difference between the S-matrices of two stacks of impedance matrices."""
    z, other = np.broadcast_arrays(z, other)
    return in_turn(lambda a, b: abs(scattering(a, z0) - scattering(b, z0)).max((-1, -2)), z, other)
