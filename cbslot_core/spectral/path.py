"""Where the spectrum is sampled: paths in the k_x plane, and the cavity's modes.

Every integrand is even in k_x, so each rule covers Re k_x > 0 only.
"""

from functools import lru_cache
from math import ceil, log

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from ..geometry.checks import Complexes, Numbers, Reals

ORDER = 10  # Gauss points on a panel; good to 1e-7 if no singularity is within half its length
LONG_ORDER = 32  # Gauss points on a panel that holds many oscillations...
LONG_PHASE = 56.0  # ...and the radians of phase that it integrates to rounding error

legendre = lru_cache(maxsize=64)(roots_legendre)


def gauss(edges: ArrayLike, order: int = ORDER) -> tuple[Numbers, Numbers]:
    """Gauss–Legendre nodes and weights on the straight panels between real or complex edges."""
    edges = np.asarray(edges)
    x, w = legendre(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + x)).ravel(), (half * w).ravel()


def cardinal(nodes: Reals, t: Numbers) -> Numbers:
    """At t, the polynomials that are 1 at one of the ``nodes`` in [−1, 1] and 0 at the others."""
    return chebvander(t, nodes.size - 1) @ np.linalg.inv(chebvander(nodes, nodes.size - 1))


def oscillating(start: float, stop: float, rate: float) -> tuple[Reals, Reals]:
    """Nodes and weights for an integrand that turns by up to ``rate`` radians a unit."""
    panels = max(1, ceil((stop - start) * rate / LONG_PHASE))
    return gauss(np.linspace(start, stop, panels + 1), LONG_ORDER)


def graded(start: float, stop: float, ratio: float) -> Reals:
    """Panel edges from ``start`` to ``stop`` that grow by at most ``ratio`` a step."""
    steps = max(1, ceil(log(stop / start) / log(ratio)))
    return start * (stop / start) ** (np.arange(steps + 1) / steps)


def detour(k_max: float, stop: float, reach: float) -> tuple[Complexes, Complexes]:
    """A path from 0 to ``stop`` that passes above every branch point and pole.

    Parameters
    ----------
    k_max : wavenumber of the densest medium, rad/m. No real singularity lies beyond it.
    stop : where the path ends on the real axis, more than twice ``k_max``, rad/m.
    reach : the integrand holds exp(±j k_x x) for x up to this, m. That grows off the real
        axis, which sets the path's height.

    Returns
    -------
    nodes, weights : for the integral of a function of k_x along the path.
    """
    height = min(k_max / 2, 2 / reach)
    # Short panels near the origin, which the poles of modes near cut-off approach.
    rise = (1 + 1j) * height * np.array([0, 1 / 64, 1 / 16, 1 / 4])
    level = np.linspace(height, k_max + height, ceil(k_max / (2 * height)) + 1) + 1j * height
    landing = k_max + 2 * height
    run = np.linspace(landing, stop, ceil((stop - landing) / (3 * height)) + 1)
    return gauss(np.concatenate([rise, level, run]))


def through_branch_point(
    k: Reals, band: tuple[float, float], stop: float, length: float, distance: float
) -> tuple[Reals, Reals]:
    """A real path from 0 to ``stop`` for a half space, whose kernel has no poles.

    Substituting k_x = k cos θ below the branch point and k_x² = k² + κ² above it leaves smooth
    integrands with real Bessel functions, which cost a tenth of complex ones.

    Parameters
    ----------
    k : the medium's wavenumber at each frequency, shape (F,), rad/m.
    band : bounds on ``k``; they fix the number of nodes.
    stop : the end of the path, rad/m.
    length, distance : the slots' length, and the largest distance between them, m.

    Returns
    -------
    nodes, weights : shape (F, Q).
    """
    k = k[:, None]
    theta, d_theta = oscillating(0, np.pi / 2, band[1] * np.hypot(length, distance) + 8)

    # Above the branch point, coupling dies within 1/distance and k_x bends within k.
    knee = min(1 / 4, 4 / (stop * length))
    finest = min(knee, band[0] / stop, 1 / (stop * distance)) / 3
    near, d_near = gauss(np.r_[0, graded(finest, knee, 3)])
    far, d_far = oscillating(knee, 1, stop * length)
    kappa_stop = np.sqrt(stop**2 - k**2)
    kappa, d_kappa = kappa_stop * np.r_[near, far], kappa_stop * np.r_[d_near, d_far]
    above = np.hypot(k, kappa)
    return (
        np.hstack([k * np.cos(theta), above]),
        np.hstack([k * np.sin(theta) * d_theta, kappa / above * d_kappa]),
    )


def cavity_wavenumbers(cavity_length: float, count: int) -> Reals:
    """The first ``count`` positive k_xm = π m_x / l_c with m_x odd, (59), rad/m."""
    return np.pi * (2 * np.arange(count) + 1) / cavity_length
