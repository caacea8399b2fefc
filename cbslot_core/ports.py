"""The array as a circuit: scattering parameters, Norton sources and scanning, (42)–(44)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .checks import Complexes, InputError, Numbers, Reals, finite, number
from .geometry import SlotArray
from .kernels import wavenumber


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
    return np.eye(ports) - 2 * np.linalg.inv(z / np.outer(root, root) + np.eye(ports))


def change_in_s(z: Complexes, other: Complexes, z0: ArrayLike = 50.0) -> Reals:
    """The largest difference between the S-matrices of two stacks of impedance matrices."""
    return abs(scattering(z, z0) - scattering(other, z0)).max((-1, -2))


def feed_currents(z: Complexes, sources: Complexes, load: Complexes) -> Complexes:
    """The currents i_A = (Z + Z_L)⁻¹ Z_L i_δ that Norton sources send into the ports, (43).

    Parameters
    ----------
    z : impedance matrices, (..., P, P), Ω.
    sources : the sources' short-circuit currents, (..., P), A.
    load : each source's impedance, (P,), Ω.
    """
    return np.linalg.solve(z + np.diag(load), (load * sources)[..., None])[..., 0]


def scan_amplitudes(array: SlotArray, frequencies: ArrayLike, theta: float) -> Complexes:
    """Unit source amplitudes that steer the beam, with shape (F, P).

    Every slot has its own phase, set anew at each frequency as true time delay would.

    Parameters
    ----------
    frequencies : Hz.
    theta : from broadside towards +y, in the medium above, rad.
    """
    if abs(number("theta", theta)) > np.pi / 2:
        raise InputError(f"theta is {theta:g}; give radians, from -pi/2 to pi/2")
    k = wavenumber(finite("frequencies", frequencies)) * array.eps_r_above**0.5
    return np.exp(-1j * np.outer(k * np.sin(theta), array.positions))
