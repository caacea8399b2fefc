"""Plane waves, and what one of them sees of a stack of layers: two transmission lines.

Arrays of the lines have the pair (TE, TM) on their first axis.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants

from ..geometry import Layer
from ..geometry.checks import Complexes, Numbers, Reals

ZETA0 = constants.mu_0 * constants.c  #: impedance of free space, Ω
# Exactly at grazing, or on a guided wave, an admittance is infinite while every result has a limit.
# Held this far off, the result moves in the seventh digit and rounding reaches the eighth.
LEAST_DECAY = 1e-7  # of k0
LEAST_DENOMINATOR = 1e-9


def wavenumber(frequency: ArrayLike) -> Reals:
    """The free-space wavenumber k0 at a frequency in hertz, rad/m."""
    return 2 * np.pi * np.asarray(frequency, float) / constants.c


def decay_rate(kx: ArrayLike, k0: ArrayLike, eps_r: complex = 1.0) -> Complexes:
    """κ = √(k_x² − k²) = jK, on the branch where waves decay or travel outward, rad/m.

    Exactly at the branch point it returns a tiny number in place of zero, so that kernels take
    their limits there.
    """
    k0 = np.asarray(k0)
    return decay(np.asarray(kx) ** 2 - k0**2 * eps_r, k0, 1e-30)


def decay(square: Numbers, k0: Numbers, least: float = LEAST_DECAY) -> Complexes:
    """The same from its square, and never smaller than ``least`` times k0."""
    floor = (least * k0) ** 2
    return np.sqrt(np.where(abs(square) < floor, floor, square) + 0j)  # 0j turns −0j into +0j


def _characteristic(gamma: Complexes, k0: Numbers, eps_r: complex) -> Complexes:
    return np.stack([gamma * (-1j / (k0 * ZETA0)), (1j * k0 * eps_r / ZETA0) / gamma])


def stack(
    k_rho: ArrayLike, k0: ArrayLike, cover: Sequence[Layer] = (), eps_r: float = 1.0
) -> tuple[Complexes, Complexes]:
    """The two lines through a cover, as seen from the slots. ``k_rho`` and ``k0`` broadcast.

    Parameters
    ----------
    k_rho : the wavenumber along the layers, real or in the first quadrant, rad/m.
    k0 : free-space wavenumber, rad/m.
    cover : the layers, from the slots upwards.
    eps_r : relative permittivity of the half space beyond them.

    Returns
    -------
    admittance : Y_TE and Y_TM at the slots, (2, ...), S.
    transmission : each line's voltage on top of the cover over that at the slots, (2, ...).
    """
    square, k0 = np.asarray(k_rho) ** 2, np.asarray(k0)
    admittance = _characteristic(decay(square - k0**2 * eps_r, k0), k0, eps_r)
    transmission = np.ones(admittance.shape, complex)
    for layer in reversed(cover):
        gamma = decay(square - k0**2 * layer.permittivity, k0)
        own = _characteristic(gamma, k0, layer.permittivity)
        change = np.expm1(-gamma * layer.thickness)  # keeps its digits in a thin layer
        sinh = -change * (2 + change)  # this and the next are scaled by 2 exp(−γt)
        cosh = 2 - sinh
        voltage = cosh + sinh * admittance / own
        voltage[abs(voltage) < LEAST_DENOMINATOR] = LEAST_DENOMINATOR
        admittance = (cosh * admittance + sinh * own) / voltage
        transmission *= 2 * (1 + change) / voltage
    return admittance, transmission


def potentials(admittance: Complexes, k_rho: Numbers) -> Complexes:
    """A and B of the dyad G_ab = A δ_ab + B k_a k_b, which act on M and on div M. k_ρ is not 0."""
    return np.stack([admittance[1], (admittance[0] - admittance[1]) / k_rho**2])
