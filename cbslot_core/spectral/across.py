"""The field of a line source, K0(κρ), averaged across the width of the slots.

With κ = √(k_x² − k²) = jK, the Hankel function of the paper is H0⁽²⁾(Kρ) = (2j/π) K0(κρ).
"axis" averages over the source's profile m_t and observes on the axis, (5). "galerkin" averages
over the observer's profile too.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import linalg, special

from ..geometry.checks import Complexes, Numbers, Reals

TESTINGS = ("axis", "galerkin")
NEGLIGIBLE_DECAY = 36.0  # exp(−36) is rounding error
SERIES_RADIUS = 5.0  # of κw/2; cancellation in the power series costs four digits here
SERIES_TERMS = 26
ASYMPTOTIC_FROM = 12  # of Re κw/2; that many terms then leave an error of exp(−24)
MAX_POINTS = 64  # across two strips that all but touch, where the rule converges slowly


def bessel_k0(z: Complexes) -> Complexes:
    """K0(z), through SciPy's much faster real functions where z is real or imaginary."""
    result = np.zeros(z.shape, complex)
    alive = z.real < NEGLIGIBLE_DECAY
    real, imaginary = alive & (z.imag == 0), (z.real == 0) & (z.imag > 0)
    other = alive & ~real & ~imaginary
    x = z.imag[imaginary]
    result[real] = special.k0(z.real[real])
    result[imaginary] = -np.pi / 2 * (special.y0(x) + 1j * special.j0(x))
    result[other] = special.kv(0, z[other])
    return result


def _i0_k0(z: Complexes) -> Numbers:
    """I0(z) K0(z), from scaled functions because each factor alone overflows."""
    if not z.imag.any():
        return special.i0e(z.real) * special.k0e(z.real)
    result = np.empty(z.shape, complex)
    large = z.real > 300  # the complex routines give up at large arguments
    result[large] = (1 + 1 / (8 * z[large] ** 2)) / (2 * z[large])
    z = z[~large]
    result[~large] = special.ive(0, z) * special.kve(0, z) * np.exp(-1j * z.imag)
    return result


def _galerkin_series(z: Complexes) -> Complexes:
    """The mean over τ of I0 K0(z sin τ), by averaging its power series term by term."""
    n = np.arange(SERIES_TERMS)
    terms = (special.binom(2 * n, n) / special.factorial(n)) ** 2 / 16.0**n
    psi = special.digamma
    shifts = psi(2 * n + 1) + psi(n + 0.5) / 2 - 2.5 * psi(n + 1)
    return -np.log(z / 2) * polyval(z * z, terms) - polyval(z * z, terms * shifts)


def _galerkin_asymptote(z: Complexes) -> Complexes:
    """The same mean for large z, from the poles of its Mellin transform: (ln 16z + γ)/πz + ..."""
    n = np.arange(ASYMPTOTIC_FROM)
    terms = special.gamma(n + 0.5) ** 4 / (np.pi**3 * special.factorial(n) ** 2)
    shifts = special.digamma(n + 1) - 2 * special.digamma(n + 0.5)
    return (np.log(z) * polyval(z**-2, terms) + polyval(z**-2, terms * shifts)) / z


def _galerkin_integral(z: Complexes) -> Complexes:
    """The same mean in between. With sin τ = sech t the trapezoid rule converges exponentially."""
    step = 0.4 / (1 + abs(z.imag).max() / 4)
    sech = 1 / np.cosh(np.arange(step / 2, np.log(abs(z).max()) + 22, step))
    return _i0_k0(np.multiply.outer(z, sech)) @ sech * (2 * step / np.pi)


def self_average(kappa: Complexes, width: float, transverse: str) -> Complexes:
    """K0(κρ) averaged over one slot: I0 K0(κw/4) on the axis, which gives (8)."""
    if transverse == "axis":
        return np.asarray(_i0_k0(kappa * width / 4), complex)
    z = np.asarray(kappa * width / 2)
    result = np.empty(z.shape, complex)
    small, large = abs(z) <= SERIES_RADIUS, z.real >= ASYMPTOTIC_FROM
    forms = _galerkin_series, _galerkin_asymptote, _galerkin_integral
    for form, these in zip(forms, (small, large, ~small & ~large), strict=True):
        if these.any():
            result[these] = form(z[these])
    return result


@lru_cache(maxsize=2 * MAX_POINTS)
def _separation_rule(points: int, transverse: str) -> tuple[Reals, Reals]:
    """Gauss rule for the mean over (y − y′)/w, with y′ drawn from m_t, and y too or y = 0."""
    y = special.roots_chebyt(points)[0] / 2
    if transverse == "axis":
        return y, np.full(points, 1 / points)
    # The product rule has points² nodes. Lanczos' process finds the shortest rule of that degree.
    t = np.subtract.outer(y, y).ravel()
    before, now, couplings = np.zeros(t.size), np.full(t.size, 1 / points), [0.0]
    for _ in range(points - 1):
        after = t * now - couplings[-1] * before
        couplings.append(float(np.linalg.norm(after)))
        before, now = now, after / couplings[-1]
    nodes, vectors = linalg.eigh_tridiagonal(np.zeros(points), couplings[1:])
    return nodes, vectors[0] ** 2


def mutual_average(kappa: Complexes, width: float, distance: Reals, transverse: str) -> Complexes:
    """K0(κρ) averaged over two slots whose axes are ``distance`` apart. The inputs broadcast."""
    kappa, distance = np.broadcast_arrays(kappa, distance)
    span = width if transverse == "galerkin" else width / 2  # the largest |y − y′|
    result = np.zeros(kappa.shape, complex)
    alive = kappa.real * (distance - span) < NEGLIGIBLE_DECAY
    kappa, distance = kappa[alive], distance[alive]

    # Enough points for nine digits, given the singularity at ρ = 0 and the phase across a slot.
    for_singularity = 10.5 / np.arccosh(np.maximum(distance / span, 1.001))
    for_phase = 2.5 + 1.8 * np.sqrt(abs(kappa) * span) + abs(kappa.imag) * span / 3
    counts = np.minimum(np.ceil(np.maximum(for_singularity, for_phase)), MAX_POINTS).astype(int)
    values = np.empty(kappa.shape, complex)
    for count in np.flatnonzero(np.bincount(counts)):
        these = counts == count
        nodes, weights = _separation_rule(int(count), transverse)
        rho = distance[these, None] + width * nodes
        values[these] = bessel_k0(kappa[these, None] * rho) @ weights
    result[alive] = values
    return result


def average(kappa: Complexes, width: float, distance: Reals, transverse: str) -> Complexes:
    """:func:`self_average` where ``distance`` is zero, and :func:`mutual_average` elsewhere."""
    kappa, distance = np.broadcast_arrays(kappa, distance)
    result = np.empty(kappa.shape, complex)
    same = distance == 0
    result[same] = self_average(kappa[same], width, transverse)
    result[~same] = mutual_average(kappa[~same], width, distance[~same], transverse)
    return result
