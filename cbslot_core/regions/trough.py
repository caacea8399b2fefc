"""The kernel D_down of thin slots in a cavity without its end walls: the sum across it."""

from functools import lru_cache
from math import ceil, log2

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..geometry import Cavity
from ..geometry.checks import Complexes, Reals, choice, pieces, whole
from ..spectral import across
from ..spectral.spectra import transverse_spectrum
from .lines import ZETA0, decay_rate

UNSEEN = 20.0  # an image this many decay lengths away changes the ninth digit
TAYLOR_TERMS = 7  # for the modes with k_y > 3|κ|; each term is a ninth of the one before
CHUNK = 2**19  # terms of the modal sum held at once
REMAINDER_STEP = 4096  # and of its remainder


class _Guide:
    """The cavity's cross-section, with its sum over m_y in three forms.

    Each form returns Σ ε_m cos k_y(y + w_c/2) cos k_y(y′ + w_c/2) M_t coth(γh)/γ, where
    γ² = κ² + k_y², with shape (κ, slots²). Galerkin testing squares M_t.
    """

    def __init__(self, cavity: Cavity, width: float, offsets: tuple[float, ...], transverse: str):
        self.cavity, self.width, self.transverse = cavity, width, transverse
        self.y = np.array(offsets) + cavity.width / 2
        self.reference = UNSEEN / cavity.width  # a κ at which the nearest images suffice
        self._remainders: dict[int, Reals] = {}

    def _modes(self, start: int, stop: int) -> tuple[Reals, Reals]:
        m = np.arange(start, stop)
        ky = np.pi * m / self.cavity.width
        profile = transverse_spectrum(ky, self.width) ** (1 if self.transverse == "axis" else 2)
        shape = np.cos(np.outer(ky, self.y))
        pairs = (shape[:, :, None] * shape[:, None, :]).reshape(m.size, -1)
        return ky, (np.where(m == 0, 1, 2) * profile)[:, None] * pairs

    def by_modes(self, kappa: Complexes, count: int) -> Complexes:
        """The first ``count`` terms as they stand."""
        ky, weights = self._modes(0, count)
        sums = []
        for part in pieces(kappa, count, CHUNK):
            gamma = np.sqrt(part[:, None] ** 2 + ky**2)
            sums.append(1 / (gamma * np.tanh(gamma * self.cavity.depth)) @ weights)
        return np.concatenate(sums)

    def by_images(self, kappa: Complexes) -> Complexes:
        """The slot and its image in each side wall, where nothing farther is seen."""
        mirrored = np.add.outer(self.y, self.y)
        paths = [abs(np.subtract.outer(self.y, self.y)), mirrored, 2 * self.cavity.width - mirrored]
        distances, index = np.unique(np.ravel(paths), return_inverse=True)
        field = across.average(kappa[:, None], self.width, distances, self.transverse)
        return field[:, index.reshape(3, -1)].sum(1) * self.cavity.width / np.pi

    def by_modes_and_remainder(self, kappa: Complexes) -> Complexes:
        """The modes that feel κ or the floor, and a Taylor series in κ² for all the others."""
        ky_needed = max(3 * abs(kappa).max(), 3 * self.reference, UNSEEN / 2 / self.cavity.depth)
        count = 3 * 2 ** ceil(log2(ky_needed * self.cavity.width / (3 * np.pi)))
        if count not in self._remainders:
            self._remainders[count] = self._remainder(count)
        powers = ((kappa[:, None] / self.reference) ** 2 - 1) ** np.arange(TAYLOR_TERMS)
        return self.by_modes(kappa, count) + powers @ self._remainders[count]

    def _remainder(self, count: int) -> Reals:
        """The modes from ``count`` on, as a series in (κ/reference)² − 1."""
        order = np.arange(TAYLOR_TERMS)[:, None]
        series = np.zeros((TAYLOR_TERMS, self.y.size**2))
        # The derivatives converge as 1/m³ or faster. The value does not, but the images give it.
        for start in range(count, 48 * count, REMAINDER_STEP):
            ky, weights = self._modes(start, start + REMAINDER_STEP)
            gamma = np.hypot(ky, self.reference)
            series += (self.reference / gamma) ** (2 * order) / gamma @ weights
        series *= special.binom(2 * order, order) * (-0.25) ** order
        ky, weights = self._modes(0, count)
        whole_sum = self.by_images(np.array([self.reference + 0j]))[0].real
        series[0] = whole_sum - 1 / np.hypot(ky, self.reference) @ weights
        return series


_guide = lru_cache(maxsize=8)(_Guide)


def cavity_kernel(
    kx: ArrayLike,
    k0: ArrayLike,
    width: float,
    cavity: Cavity,
    offsets: tuple[float, ...] = (0.0,),
    transverse: str = "axis",
    modes_y: int | None = None,
) -> Complexes:
    """D of the slots in one cavity, (9) and (31) as corrected, with shape (..., slots, slots).

    Parameters
    ----------
    kx, k0, width, transverse : as for :func:`half_space_kernel`.
    cavity : its length plays no part here.
    offsets : slot axes from the cavity's centre, m.
    modes_y : keep only k_y = π m / w_c with 0 ≤ m < modes_y. (A centred slot excites even m only.)
        By default the whole infinite sum is returned.
    """
    choice("transverse", transverse, across.TESTINGS)
    guide = _guide(cavity, width, tuple(offsets), transverse)
    kappa = decay_rate(kx, k0, cavity.permittivity)
    flat, slots = kappa.ravel(), len(offsets)
    if modes_y is not None:
        total = guide.by_modes(flat, whole("modes_y", modes_y))
    else:
        total = np.empty((flat.size, slots**2), complex)
        local = flat.real * min(2 * cavity.depth, cavity.width) > UNSEEN
        if local.any():
            total[local] = guide.by_images(flat[local])
        if not local.all():
            total[~local] = guide.by_modes_and_remainder(flat[~local])
    factor = np.asarray(1j * kappa**2 / (cavity.width * np.asarray(k0) * ZETA0))
    return factor[..., None, None] * total.reshape(*kappa.shape, slots, slots)
