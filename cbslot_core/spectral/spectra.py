"""Spectra of the known currents: the feed, the terminations and the profile across the slot.

The transform is F(k) = ∫ f(x) exp(+jkx) dx. Numbers in brackets are Geng and Cavallo's equations.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..geometry.checks import Complexes, Numbers, Reals
from .path import gauss

# From this |k g / 2| on, four terms of the asymptotic series of H0 - Y0 are good to 1e-10.
STRUVE_ASYMPTOTIC = 40.0


def gap_spectrum(kx: ArrayLike, gap: float) -> Numbers:
    """Spectrum F_δ of a unit current spread evenly over the feed gap, (3).

    Parameters
    ----------
    kx : wavenumbers along the slot, rad/m.
    gap : length of the feed gap, m.
    """
    return np.sinc(np.asarray(kx) * gap / (2 * np.pi))  # NumPy's sinc carries a factor of pi


def transverse_spectrum(ky: ArrayLike, width: float) -> Numbers:
    """Spectrum M_t = J0(ky w / 2) of the edge-singular profile across the slot, (4) and (46)."""
    argument = np.asarray(ky) * width / 2
    return special.jv(0, argument) if np.iscomplexobj(argument) else special.j0(argument)


def gaussians(k: ArrayLike, widths: ArrayLike) -> Numbers:
    """exp(−k² s²), with the ``widths`` s on a new last axis."""
    exponent = np.multiply.outer(k, widths) ** 2
    return np.exp(-np.where(exponent.real < 100, exponent, 100))  # subnormal numbers are slow


def termination_length(width: float, wavelength: float) -> float:
    """The parameter g = (5/3) √(wλ), m. A termination's current reaches g/2 past the slot's end.

    The rule is van Schelven, Cavallo and Neto's, taken second-hand from the public
    PetarVPeshev/pca-library. The solver takes λ in the medium under the slot.
    """
    return 5 / 3 * (width * wavelength) ** 0.5


def termination_current(x: ArrayLike, length: float, g: float) -> Reals:
    """The current f_g of (3) on the metal past both ends of a slot, 1/m.

    At a distance t < g/2 past an end it is 4/(πg) · [1/√(1 − (1 − 2t/g)²) − 1].
    """
    s = 1 - (2 * abs(np.asarray(x, float)) - length) / g
    s = np.where((s > 0) & (s < 1), s, 0.0)
    return 4 / (np.pi * g) * (1 / np.sqrt(1 - s**2) - 1)


def edge_envelope(k: Numbers, g: float) -> Complexes:
    """The part of :func:`edge_spectrum` that does not oscillate as k grows, for Re k > 0."""
    z = k * g / 2
    return special.hankel2e(0, z) - 2j / (np.pi * z)


def edge_spectrum(k: ArrayLike, g: float) -> Complexes:
    """Spectrum of one termination's current, placed so that the metal starts at x = 0.

    With z = kg/2 it is exp(jz) [J0(z) − j H0(z) − (2/π) sinc(z/2) exp(−jz/2)], where H0 is
    Struve's function. SciPy has that for real z only, so this integrates over the angle τ of
    t = (g/2)(1 − cos τ), which also removes the edge singularity.
    """
    k = np.asarray(k)
    result = np.empty(k.shape, complex)
    far = abs(k) * g / 2 >= STRUVE_ASYMPTOTIC

    tau, weights = gauss([0, np.pi / 2], 28)
    phase = np.multiply.outer(k[~far] * g / 2, 1 - np.cos(tau))
    result[~far] = np.exp(1j * phase) @ (2 / np.pi * (1 - np.sin(tau)) * weights)

    backward = k[far].real < 0  # a real current has F(−k*) = F(k)*
    forward = np.where(backward, -k[far].conj(), k[far])
    z = forward * g / 2
    ripple = 2j / (np.pi * z**3) * (1 - 9 / z**2 + 225 / z**4) * np.exp(1j * z)
    value = edge_envelope(forward, g) + ripple
    result[far] = np.where(backward, value.conj(), value)
    return result


def termination_spectrum(kx: ArrayLike, length: float, g: float, odd: bool = False) -> Numbers:
    """Spectrum F_g of the pair of termination currents, (7).

    Parameters
    ----------
    kx : wavenumbers along the slot, rad/m.
    length : the slot's length, m.
    g : see :func:`termination_length`, m.
    odd : reverse the current at the left end.
    """
    kx = np.asarray(kx)
    right = edge_spectrum(kx, g) * np.exp(0.5j * kx * length)
    if np.isrealobj(kx):
        return 2j * right.imag if odd else 2 * right.real
    return right + (-1) ** odd * edge_spectrum(-kx, g) * np.exp(-0.5j * kx * length)
