"""The three ways to truncate B_a that the paper compares in Appendix B and Table II.

They work on the paper's uniform real grid. Where a pole lies on the real axis that grid is wrong,
so :func:`sample` can hand the stretch that holds the poles to a complex path. The solver uses none
of the three: ``Problem.project`` does the same integral without a grid.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.checks import Complexes, InputError, Numbers, Reals, pieces, positive, whole
from ..spectral.path import detour
from ..spectral.rules import HEAD
from ..spectral.spectra import gap_spectrum
from .auxiliary import ProblemA

TERMS_AT_ONCE = 2**20  # of the direct convolution


@dataclass(frozen=True, eq=False)
class Samples:
    """One entry of B_a, ready to be integrated over k_x.

    Parameters
    ----------
    length : the slot's length, m.
    kx, values : the midpoints of a uniform grid, symmetric about zero, and B_a there.
    weights : the grid's step, or zero where the path takes over.
    path, path_terms : the complex nodes on both sides of the origin, and B_a dk_x there.
    """

    length: float
    kx: Reals
    values: Complexes
    weights: Reals
    path: Complexes
    path_terms: Complexes


def sample(
    problem: ProblemA,
    limit: float = 400.0,
    points: int = 100_000,
    avoid_poles: bool = True,
    entry: tuple[int, int] = (0, 0),
) -> Samples:
    """Sample B_a from −limit·k0 to limit·k0. The defaults are the paper's grid.

    Parameters
    ----------
    points : an even number of grid points.
    avoid_poles : pass above the singularities. False is Appendix B as printed.
    entry : which slot's voltage, and which slot is fed.
    """
    if not problem.array.symmetric:
        raise InputError("these grids are for a centred slot and feed; use problem.voltage(x)")
    if whole("points", points) % 2:
        raise InputError(f"points is {points}; give an even number")
    step = 2 * positive("limit", limit) * problem.k0 / points
    half = (np.arange(points // 2) + 0.5) * step
    values = problem.spectrum(half)[:, *entry]
    length = problem.slot.length
    weights, path, terms = np.full(half.size, step), np.zeros(0, complex), np.zeros(0, complex)
    if avoid_poles:
        cells = int(np.ceil(HEAD * problem.k_max / step))
        if cells > half.size:
            raise InputError(f"limit is {limit:g}, short of the poles; raise it")
        path, dk = detour(problem.k_max, cells * step, length + problem.g)
        weights[:cells], terms = 0, problem.spectrum(path)[:, *entry] * dk

    def even(a: Numbers, sign: int = 1) -> Numbers:
        return np.r_[sign * a[::-1], a]

    return Samples(length, even(half, -1), even(values), even(weights), even(path, -1), even(terms))


def by_convolution(samples: Samples, kx: ArrayLike | None = None) -> Complexes:
    """B_a^tr by the convolution (21), (63), at ``kx`` or on the whole grid."""
    wanted = samples.kx if kx is None else np.ravel(kx)
    terms, length = samples.values * samples.weights, samples.length
    sums = []
    for part in pieces(wanted[:, None], terms.size, TERMS_AT_ONCE):
        sinc = gap_spectrum(part - samples.kx, length)
        on_path = gap_spectrum(part - samples.path, length) @ samples.path_terms
        sums.append(sinc @ terms.real + 1j * (sinc @ terms.imag) + on_path)
    return length / (2 * np.pi) * np.concatenate(sums)


def by_reduced_domain(samples: Samples, domain: float) -> Complexes:
    """B_L of (64) on the grid: convolved out to ``domain`` in rad/m, and B_a beyond."""
    result, inside = samples.values.copy(), abs(samples.kx) <= domain
    result[inside] = by_convolution(samples, samples.kx[inside])
    return result


def by_fft(samples: Samples) -> Complexes:
    """B_a^tr on the grid by transforming, windowing and transforming back, (66)–(68)."""
    kx = samples.kx
    dx = 2 * np.pi / (kx.size * (kx[1] - kx[0]))
    x = np.fft.fftfreq(kx.size) * kx.size * dx
    on_slot = abs(x) <= samples.length / 2
    x = x[on_slot]
    # The grid starts at kx[0], not at zero as the FFT assumes. Our inverse transform has
    # exp(−j k_x x), which NumPy calls forward.
    shift = np.exp(-1j * kx[0] * x)
    on_grid = np.fft.fft(samples.values * samples.weights)[on_slot] * shift
    on_path = np.exp(-1j * np.outer(x, samples.path)) @ samples.path_terms
    voltage = np.zeros(kx.size, complex)
    voltage[on_slot] = (on_grid + on_path) / (2 * np.pi * shift)
    return np.fft.ifft(voltage) * kx.size * dx


def relative_error(spectrum: Complexes, reference: Complexes) -> float:
    """The root-mean-square difference of (65), for spectra on one uniform grid."""
    return float(np.linalg.norm(spectrum - reference) / np.linalg.norm(reference))
