"""The converged method: enough real, frequency-independent functions, tested with themselves."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil, log, log10

import numpy as np

from . import toeplitz
from .aperture import Aperture
from .checks import Complexes, Reals
from .fill import Band, Fill, Model, prepared
from .geometry import Slot, SlotArray
from .ports import change_in_s
from .shapes import Basis, Chebyshev, Ends, Gap

END_RATIO = 4.0  # between the decay rates of successive end functions
GAP_RATIO = 2.0  # between the blurs of successive gap functions
CLEARANCE = 5.5  # blurs between the gap and the slot's end, so that 2e-8 spills onto the metal
REFINEMENTS = 3  # each asks for a twentieth of the error
UNSEEN_COUPLING = 1e-8  # relative size of the shapes that other elements are taken not to see


def gap_functions(slot: Slot, count: int, tolerance: float) -> Gap:
    """Gap functions for the detail that ``count`` Chebyshev functions miss at the gap's edges."""
    clearance = (slot.length - slot.gap) / 2
    if clearance < 1e-4 * slot.length:  # the edges are at the ends, where the voltage vanishes
        return Gap(slot.gap, ())
    resolved = np.sqrt(slot.length**2 - slot.gap**2) / (2 * count)
    widest = min(resolved, clearance / CLEARANCE)
    finest = min(widest, slot.gap * tolerance**0.5 / 4)  # the error goes as (blur / gap)²
    steps = np.arange(1 + ceil(log(widest / finest, GAP_RATIO)))
    return Gap(slot.gap, tuple((widest / GAP_RATIO**steps).tolist()))


def choose_basis(array: SlotArray, k0: float, tolerance: float) -> Basis:
    """The functions that should hold S within ``tolerance`` up to the wavenumber ``k0``."""
    slot = array.slot
    waves = k0 * array.densest_index * slot.length / 4  # J_ν(kl/2) matters up to ν = kl/2
    # A gap that nearly fills the slot leaves little room for gap functions.
    crowding = min(20, 3 / np.sqrt(max(1 - slot.gap / slot.length, 1e-4)) - 3)
    count = ceil(1.1 * waves + crowding + 2 + 2 * log10(1 / tolerance))
    slowest = max(2 * count**2, 40) / slot.length  # the fastest that the polynomials follow
    fastest = max(slowest, 8 / (tolerance * slot.length), 0.02 / (tolerance * slot.width))
    rates = slowest * END_RATIO ** np.arange(1 + ceil(log(fastest / slowest, END_RATIO)))
    return Basis(
        Chebyshev(slot.length, count),
        Ends(slot.length, tuple(rates.tolist())),
        gap_functions(slot, count, tolerance),
    )


def galerkin_impedance(admittance: Complexes, gap_means: Reals) -> Complexes:
    """Z from one dense solve: the plain form of what :func:`solve_band` does faster.

    Parameters
    ----------
    admittance : (ports, ports, N, N), from :meth:`cbslot_core.fill.Fill.matrix`.
    gap_means : each function's mean over the gap, (N,).
    """
    feeds = np.kron(np.eye(len(admittance)), gap_means[:, None])
    return feeds.T @ np.linalg.solve(_flatten(admittance), feeds)


def _flatten(blocks: Complexes) -> Complexes:
    """(..., slots, slots, n, n) as (..., slots n, slots n)."""
    size = blocks.shape[-1] * blocks.shape[-3]
    return blocks.swapaxes(-2, -3).reshape(*blocks.shape[:-4], size, size)


@dataclass(frozen=True, eq=False)
class _Response:
    """Port currents to coefficients at one frequency. Whole, it would be N times Z's size."""

    direct: Complexes  # an element's coefficients per port current...
    coupled: Complexes  # ...and per amplitude of each shape that its neighbours see
    drive: Complexes
    generator: Complexes
    middle: Complexes

    def __call__(self, currents: Complexes) -> Complexes:
        each = currents.reshape(len(self.generator), -1)
        seen = toeplitz.apply(self.generator, self.middle, each @ self.drive.T)
        return (each @ self.direct.T + seen @ self.coupled.T).reshape(currents.size, -1)


def _seen_by_neighbours(fill: Fill) -> Reals:
    """The basis spectra, weighted by how well each k_x reaches the nearest other element."""
    array, slots = fill.array, len(fill.array.offsets)
    k = fill.band.high * array.densest_index
    nearest = max(fill.distances[fill.index[slots:, :slots]].min() - array.slot.width, 1e-9 / k)
    kappa = np.geomspace(k / 4, max(k, -log(UNSEEN_COUPLING) / nearest), 4 * fill.basis.size)
    kx = np.r_[k * np.cos(np.linspace(0, np.pi / 2, 2 * fill.basis.size)), np.hypot(k, kappa)]
    weights = np.r_[np.ones(2 * fill.basis.size), np.exp(-kappa * nearest) * (1 + kappa / k)]
    return fill.basis.spectra(kx).T * weights


def eliminate(
    fill: Fill, own: Complexes, half_spaces: Complexes, keep: np.ndarray | None = None
) -> tuple[Complexes, list[_Response]]:
    """Z and the responses from a fill's admittances, using the functions in ``keep`` or all.

    Other elements see only a few smooth shapes on each slot. Everything else is eliminated once,
    on one element, which leaves a small block Toeplitz system for those shapes.
    """
    keep = np.arange(fill.basis.size) if keep is None else keep
    count, slots, stack = fill.array.count, len(fill.array.offsets), len(own)
    shapes = np.zeros((keep.size, 0))
    if count > 1:
        vectors, sizes, _ = np.linalg.svd(_seen_by_neighbours(fill)[keep], full_matrices=False)
        shapes = vectors[:, sizes > UNSEEN_COUPLING * sizes[0]]
    tests = np.hstack([np.kron(np.eye(slots), a) for a in (fill.gap_means[keep, None], shapes)])
    solved = np.linalg.solve(_flatten(own[..., keep[:, None], keep]), tests)
    element = tests.T @ solved
    element = (element + element.mT) / 2
    admittance = np.linalg.inv(element[:, slots:, slots:])
    drive = admittance @ element[:, slots:, :slots]

    padded = np.zeros((fill.basis.size, shapes.shape[1]))
    padded[keep] = shapes
    coupling = (padded.T @ half_spaces @ padded)[:, fill.index[:, :slots].reshape(count, slots, -1)]
    blocks = _flatten(coupling)
    blocks[:, 0] = admittance
    generator, middle = toeplitz.factor(blocks)
    z = toeplitz.project(generator, middle, drive)
    every = np.arange(count)
    z[:, every, :, every] += element[:, :slots, :slots] - element[:, :slots, slots:] @ drive
    z = z.reshape(stack, count * slots, count * slots)

    direct = solved[..., :slots] - solved[..., slots:] @ drive
    parts = (direct, solved[..., slots:] @ admittance, drive, generator, middle)
    return (z + z.mT) / 2, [_Response(*one) for one in zip(*parts, strict=True)]


def _coarser(basis: Basis) -> np.ndarray:
    """The basis without the finest function of each family."""
    last = np.cumsum([family.carriers.size for family in basis.families]) - 1
    return np.setdiff1d(np.arange(basis.size), last)


def solve_band(
    array: SlotArray, k0: Reals, band: Band, model: Model, tolerance: float, level: int = 0
) -> list[Aperture]:
    """Solve at each ``k0`` of a band, with more functions wherever the first choice is in doubt.

    A sharp resonance magnifies every error, and the geometry does not show where one lies. So each
    frequency is solved again without the finest functions, and refined if that moves S by more
    than a third of ``tolerance``.
    """
    basis = choose_basis(array, band.high, tolerance / 20**level)
    fill = prepared(array, basis, band, model)
    half_spaces = fill.half_spaces(k0)
    own = fill.own(k0, half_spaces)
    z, responses = eliminate(fill, own, half_spaces)
    change = change_in_s(z, eliminate(fill, own, half_spaces, _coarser(basis))[0])
    results = [Aperture(z[i], basis, responses[i], change[i]) for i in range(k0.size)]
    doubtful = np.flatnonzero(change > tolerance / 3)
    if doubtful.size and level < REFINEMENTS and tolerance / 20**level > 1e-7:
        again = solve_band(array, k0[doubtful], band, model, tolerance, level + 1)
        for i, result in zip(doubtful, again, strict=True):
            results[i] = result
    return results
