"""The impedance matrix of one row of equal, thin, fed slots, from their admittances."""

from math import log

import numpy as np

from ..geometry.checks import Complexes, Reals
from .aperture import Response, couple
from .fill import Fill

UNSEEN_COUPLING = 1e-8  # relative size of the shapes that other elements are taken not to see


def galerkin_impedance(admittance: Complexes, gap_means: Reals) -> Complexes:
    """Z from one dense solve: the plain form of what :func:`eliminate` does faster.

    Parameters
    ----------
    admittance : (ports, ports, N, N), from :meth:`cbslot_core.assembly.fill.Fill.matrix`.
    gap_means : each function's mean over the gap, (N,).
    """
    feeds = np.kron(np.eye(len(admittance)), gap_means[:, None])
    return feeds.T @ np.linalg.solve(_flatten(admittance), feeds)


def _flatten(blocks: Complexes) -> Complexes:
    """(..., slots, slots, n, n) as (..., slots n, slots n)."""
    size = blocks.shape[-1] * blocks.shape[-3]
    return blocks.swapaxes(-2, -3).reshape(*blocks.shape[:-4], size, size)


def _seen_by_neighbours(fill: Fill) -> Reals:
    """The basis spectra, weighted by how well each k_x reaches the nearest other element."""
    array, slots = fill.array, len(fill.array.offsets)
    k = fill.band.high * array.densest_index
    nearest = max(fill.distances[fill.index[slots:, :slots]].min() - array.slots[0].width, 1e-9 / k)
    kappa = np.geomspace(k / 4, max(k, -log(UNSEEN_COUPLING) / nearest), 4 * fill.basis.size)
    kx = np.r_[k * np.cos(np.linspace(0, np.pi / 2, 2 * fill.basis.size)), np.hypot(k, kappa)]
    weights = np.r_[np.ones(2 * fill.basis.size), np.exp(-kappa * nearest) * (1 + kappa / k)]
    spectra = fill.basis.spectra(kx).T * weights
    return spectra if np.isrealobj(spectra) else np.hstack([spectra.real, spectra.imag])


def eliminate(
    fill: Fill, own: Complexes, half_spaces: Complexes, keep: np.ndarray | None = None
) -> tuple[Complexes, list[Response]]:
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
    shut = element[:, :slots, :slots] - element[:, :slots, slots:] @ drive
    direct, coupled = solved[..., :slots], solved[..., slots:]
    maps = np.dstack([direct - coupled @ drive, coupled @ admittance])
    maps = maps.reshape(stack, slots, keep.size, -1)
    z, responses = couple(blocks, drive, shut, maps, np.arange(count))
    return (z + z.mT) / 2, responses
