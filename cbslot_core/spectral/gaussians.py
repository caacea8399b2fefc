"""The short-range part of a kernel, as a sum of Gaussians: Ewald's split, found by a fit.

Past its last singularity any kernel of k_ρ is Σ_s w_s exp(−k_ρ² s²), for a fixed ladder of widths
s. A Gaussian is a function of k_x times one of k_y, and reaches only a few s in space. So its
admittances are products of integrals in one dimension that depend on neither the frequency nor
the medium, and walls and lattices only add a few images. What the Gaussians leave of the kernel
ends at a finite k_ρ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import ceil, log

import numpy as np

from ..geometry.checks import Complexes, Numbers, Reals
from .path import gauss, graded, oscillating
from .products import carried, moved, times
from .rules import END
from .series import Series
from .spectra import gaussians

STEP = 0.25  # of ln s from rung to rung; with the next two it fits a kernel to about eight digits
WIDEST = 3.7  # s times the cut
PAST = 3.5  # the cut over the last singularity, at the least
RIDGE = 1e-11
DECAYED = 4.7  # k s at which a Gaussian is 3e-10; in space that is at x = 2 DECAYED s
ORDER = 12  # of the polynomial on each octave of the tail
TERMS_AT_ONCE = 2**21


@lru_cache(maxsize=16)
def _least_squares(rungs: int, power: int) -> tuple[Reals, Reals]:
    """The fit for a cut of 1, as two factors: their product would lose digits."""
    s, k = WIDEST * np.exp(-STEP * np.arange(rungs)), np.exp(STEP / 2 * np.arange(2 * rungs - 8))
    importance = k**power / (1 + (1e3 * k * s[-1]) ** 3)  # the last decades hardly count
    u, sizes, vh = np.linalg.svd(importance[:, None] * gaussians(k, s) * s**power, False)
    return importance[:, None] * u * sizes / (sizes**2 + RIDGE**2), vh * s**power


@dataclass(frozen=True)
class Ladder:
    """Gaussians that stand for a kernel from k_ρ = ``cut`` on, down to a size of ``finest``."""

    cut: float
    finest: float

    @cached_property
    def widths(self) -> Reals:
        """The s, decreasing, m."""
        rungs = 8 * ceil(log(WIDEST * END / (self.finest * self.cut)) / STEP / 8)
        return WIDEST / self.cut * np.exp(-STEP * np.arange(rungs))

    @property
    def samples(self) -> Reals:
        """The k_ρ at which :meth:`fit` wants the kernel, rad/m."""
        return self.cut * np.exp(STEP / 2 * np.arange(2 * self.widths.size - 8))

    @property
    def reach(self) -> float:
        """The distance past which no Gaussian is felt, m."""
        return 2 * DECAYED * WIDEST / self.cut

    def modes(self, size: float) -> Reals:
        """The wavenumbers below the cut between two walls ``size`` apart, from zero, rad/m."""
        return np.arange(0, self.cut, np.pi / size)

    def fit(self, kernel: Complexes, power: int = 1) -> Complexes:
        """The weights w_s, for a kernel (..., samples) that falls roughly as k_ρ^(−power)."""
        first, second = _least_squares(self.widths.size, power)
        return times(times(kernel, first), second)

    def gaussians(self, k: Numbers) -> Numbers:
        """exp(−k² s²), with the widths on a new last axis."""
        return gaussians(k, self.widths)

    def on_grid(self, weights: Complexes, kx: Reals, ky: Reals) -> Complexes:
        """Their sum with ``weights`` (..., widths) at each pair of wavenumbers, (..., k_x, k_y)."""
        along, across, weights = self.gaussians(kx), self.gaussians(ky).mT, weights[..., None, :]
        return (along * weights.real) @ across + 1j * ((along * weights.imag) @ across)


def blurred(f: Series, g: Series, shift: float, widths: Reals, mirrored: bool = False) -> Reals:
    """(1/2π) ∫ F_m(−k) G_n(k) exp(j k shift − k² s²) dk for decreasing widths s: (s, m, n).

    This is the overlap of f with g, once g is moved by ``shift`` and blurred. ``mirrored`` first
    reverses g about its centre.
    """
    result = np.zeros((widths.size, f.size, g.size))
    s = widths[2 * DECAYED * widths > abs(shift) - f.half - g.half]
    if not s.size:
        return result
    stop = DECAYED / s[-1]
    far = min(stop, max(f.smooth_from, g.smooth_from, 1 / s[0]))

    # Up to there the nodes follow every oscillation.
    edges = np.r_[0, graded(min(2 / s[0], far / 2), far, 4)]
    rates = abs(shift) + f.half + g.half + 4 * DECAYED / edges[1:]
    nodes = np.hstack(list(map(oscillating, edges, edges[1:], rates)))
    for k, dk in np.array_split(nodes, 1 + nodes.size * f.size * g.size // TERMS_AT_ONCE, 1):
        left = f.spectra(k) + 0j
        right = left if g == f else g.spectra(k)
        right = (right.conj() if mirrored else right) * (dk * np.exp(1j * k * shift))[:, None]
        products = left[..., None].view(float) @ right[..., None].view(float).mT
        result[: s.size] += np.tensordot(gaussians(s, k) / np.pi, products, 1)

    if far < stop:
        k = gauss(edges := graded(far, stop, 2), ORDER)[0]
        form = f.far_form(k)
        products = carried(form, moved(form if g == f else g.far_form(k), shift, mirrored), edges)
        result[: s.size] += np.tensordot(gaussians(s, k), products, 1)
    return result


def between_walls(
    ladder: Ladder,
    blur: Callable[[Series, Series, float, bool], Reals],
    f: Series,
    g: Series,
    cosine: bool,
    size: float,
    here: float,
    there: float,
) -> Reals:
    """Products of f and g between walls at ±size/2: each Gaussian's, and then each mode's.

    ``blur`` is :func:`blurred` on the ladder. The modes are sines, or with ``cosine`` cosines, and
    f and g are put at ``here`` and ``there``.
    """
    most = ceil((ladder.reach + f.half + g.half) / (2 * size)) + 1
    total = np.zeros((ladder.widths.size, f.size, g.size))
    for image in 2 * size * np.arange(-most, most + 1):
        for place, mirrored in ((image + there, False), (image - size - there, True)):
            if abs(place - here) < f.half + g.half + ladder.reach:
                total += (-1 if mirrored and not cosine else 1) * blur(f, g, place - here, mirrored)
    k, part = ladder.modes(size), np.real if cosine else np.imag
    left, right = (
        part(series.spectra(k) * np.exp(1j * k * (place + size / 2))[:, None])
        for series, place in ((f, here), (g, there))
    )
    left = left * np.where(k > 0, 2, 1)[:, None] / size
    return np.concatenate([total, left[:, :, None] * right[:, None]])
