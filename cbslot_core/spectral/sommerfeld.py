"""The smooth part of a kernel, taken to space, where any distance costs the same.

A kernel that ends at a finite k_ρ is a smooth function of distance. It cannot tell a basis
function from a few point sources, so its admittances are short sums over a table.
"""

from collections.abc import Callable
from math import ceil

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from scipy import sparse, special

from ..geometry.checks import Complexes, Numbers, Reals, pieces
from .gaussians import DECAYED, TERMS_AT_ONCE
from .path import cardinal, gauss, graded
from .series import Series

POINTS = 16  # Chebyshev points on a panel of a table...
PHASE = 6.0  # ...and the radians that they interpolate to ten digits
DISTANCE_RATIO = 2.5  # of the distances that share a path


def stencil(f: Series, g: Series, cut: float) -> tuple[Reals, Reals]:
    """Separations ξ_i and weights with Σ_i W[i, m, n] exp(jkξ_i) = F_m(−k) G_n(k) below ``cut``."""
    phase = cut * (f.half + g.half)
    xi = (f.half + g.half) * chebpts1(ceil(0.85 * phase + 3 * phase ** (1 / 3) + 5))
    k = cut * np.sin(np.linspace(0, np.pi / 2, xi.size + 4))
    importance = np.exp(-12 * (k / cut) ** 2)[:, None]  # as the kernel dies towards the cut
    waves = np.exp(1j * np.outer(k, xi)) * importance
    products = (f.spectra(k).conj() * importance)[:, :, None] * g.spectra(k)[:, None]
    system = [np.concatenate([a.real, a.imag]) for a in (waves, products.reshape(k.size, -1))]
    return xi, np.linalg.lstsq(system[0], system[1], 1e-13)[0].reshape(-1, f.size, g.size)


def _table(points: Numbers, rate: float) -> tuple[Reals, sparse.csr_array]:
    """Real nodes, and the matrix that takes a function there to ``points`` near the real axis."""
    rate = max(rate, 0.999 * PHASE / points.real.max())  # a lone panel is no longer than needed
    scaled = points * (rate / PHASE)
    panel = scaled.real.astype(int)
    used = np.bincount(panel) > 0
    nodes = np.add.outer(np.flatnonzero(used), (1 + chebpts1(POINTS)) / 2).ravel() * PHASE / rate
    values = cardinal(chebpts1(POINTS), 2 * (scaled - panel) - 1)
    columns = np.add.outer(POINTS * (np.cumsum(used) - 1)[panel], np.arange(POINTS))
    rows = POINTS * np.arange(points.size + 1)
    return nodes, sparse.csr_array((values.ravel(), columns.ravel(), rows))


def bessel_sum(k: Numbers, weights: Complexes, rho: Reals) -> Complexes:
    """Σ_i weights[i, :] J0(k_i ρ), with shape (ρ, :), for Im k up to 1/ρ.

    J0 is interpolated in both k and ρ, so that it is wanted only at few, real arguments.
    """
    radii, to_rho = _table(rho, k.real.max())
    nodes, to_k = _table(k, radii.max())
    weights = np.ascontiguousarray(to_k.T @ weights, complex).view(float)
    parts = pieces(radii, nodes.size, TERMS_AT_ONCE)
    table = np.concatenate([special.j0(np.outer(part, nodes)) @ weights for part in parts])
    return (to_rho @ table).view(complex)


def arch(singular: tuple[float, float], stop: float, reach: float) -> tuple[Complexes, Complexes]:
    """A path from 0 to ``stop`` over the ``singular`` stretch, for distances up to ``reach``.

    It comes down at once, so that however small the radiated part is, nothing else is added to it.
    """
    low, high = singular
    height = min(1 / reach, high / 4, (stop - high) / 4)
    rise = np.r_[0, graded(min(low, height) / 4, height, 3)] * (1 + 1j)
    level = np.linspace(height, high + height, 1 + ceil(high / (1.5 * height)))[1:] + 1j * height
    run = np.linspace(high + 2 * height, stop, 1 + ceil((stop - high) * reach / PHASE))
    return gauss(np.r_[rise, level, np.union1d(run, high + graded(2 * height, stop - high, 2))])


def to_space(
    kernel: Callable[[Complexes], Complexes], rho: Reals, singular: tuple[float, float], cut: float
) -> Complexes:
    """Sommerfeld's integral (1/2π) ∫ kernel(k_ρ) J0(k_ρ ρ) k_ρ dk_ρ, with shape (ρ, :).

    Parameters
    ----------
    kernel : gives (k_ρ, :) values, which are negligible past ``cut``.
    singular : the stretch of the real axis that holds its branch points and poles, rad/m.
    """
    high = singular[1]
    # Far away only the singularities are felt, so a smooth step just past them may end the path.
    near = 4 * DECAYED**2 / (cut - high)
    groups = np.ceil(np.log(np.maximum(rho / near, 1)) / np.log(DISTANCE_RATIO)).astype(int)
    result = np.empty((rho.size, kernel(np.array([cut + 0j])).size), complex)
    for group in np.flatnonzero(np.bincount(groups)):
        these = groups == group
        distances = rho[these]
        ramp = 2 * DECAYED / distances.min() if group else 0
        k, dk = arch(singular, high + 2 * DECAYED * ramp if group else cut, distances.max())
        if group:
            dk = dk * special.erfc((k - high) / ramp - DECAYED) / 2
        result[these] = bessel_sum(k, kernel(k) * (k * dk / (2 * np.pi))[:, None], distances)
    return result
