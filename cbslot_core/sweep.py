"""Dividing a sweep into bands that share their functions, and its pieces among workers."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from . import converged, two_basis
from .assembly.aperture import Aperture
from .geometry import SlotArray
from .geometry.checks import Complexes, InputError, Reals, pieces
from .progress import track
from .regions import Band, Model, off_resonance, wavenumber
from .results.radiation import cell_fields, transverse_wavenumbers

T = TypeVar("T")
Scan = tuple[Complexes, float]
TOLERANCE = 0.003
BAND_RATIO = 4.5  # of the highest frequency to the lowest that share a basis
PIECE = 2**17  # frequencies × ports × slots × functions² solved at once; it keeps to the cache
PIECES_TO_SPREAD = 64  # an executor gets at least this many, if there is enough work
SCANS_AT_ONCE = 1024  # of an element with one port


def bands(k0: Reals, kinds: np.ndarray | None = None) -> list[tuple[Reals, Band]]:
    """Split increasing wavenumbers into stretches; with ``kinds``, each is of one kind."""
    found = []
    while k0.size:
        shared = k0 >= k0[-1] / BAND_RATIO
        if kinds is not None:
            shared &= kinds[: k0.size] == kinds[k0.size - 1]
        stretch, k0 = k0[shared], k0[~shared]
        found.append((stretch, Band(float(stretch[0]), float(stretch[-1]), stretch.size)))
    return found[::-1]


@dataclass(frozen=True)
class Sweep:
    """Solves ``array`` at increasing ``frequencies``, in pieces that bound the memory."""

    array: SlotArray
    frequencies: Reals
    executor: Executor | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputError(f"executor is {self.executor!r}; give a concurrent.futures executor")

    def finite(self, method: str, model: Model, **options: Any) -> Iterator[Aperture]:
        """Each frequency's result. The ``options`` are those of the method's ``solve_band``."""
        array, paper, jobs = self.array, method == "two-basis", []
        k0 = off_resonance(wavenumber(self.frequencies), array.cavity, array.plain)
        # The result of two functions depends on their carriers, so the sweep must not set those.
        for stretch, band in bands(k0, two_basis.carrier_count(array, k0) if paper else None):
            each = len(array.offsets) * converged.choose_basis(array, band.high, TOLERANCE).size
            size = min(PIECE / (array.rows * array.count * each**2), 16 if paper else np.inf)
            if array.cavity is not None and not array.plain:  # a large one has many modes to sum
                waves = band.high * array.densest_index * np.hypot(*array.cavity.outline)
                size = min(size, PIECE / waves**2)
            if self.executor is not None:
                size = min(size, k0.size / PIECES_TO_SPREAD)
            jobs += [(piece, band, model) for piece in pieces(stretch, 1, size)]
        work = partial((two_basis if paper else converged).solve_band, array, **options)
        return self._run(work, jobs, k0.size, "frequencies")

    def endless(self, scans: Reals, model: Model, tolerance: float) -> Iterator[Scan]:
        """The result of :func:`_scanned` for each frequency and each of ``scans``, (θ, φ)."""
        total, size = self.frequencies.size * len(scans), SCANS_AT_ONCE / (self.array.ports // 4)
        if self.executor is not None:
            size = min(size, max(total / PIECES_TO_SPREAD, 64))
        stretches = bands(off_resonance(wavenumber(self.frequencies), self.array.cavity, False))
        parts = pieces(scans, 1, size)
        jobs = [(k0, band, part) for stretch, band in stretches for k0 in stretch for part in parts]
        return self._run(partial(_scanned, self.array, model, tolerance), jobs, total, "scans")

    def _run(self, work: Callable[..., list[T]], jobs: list, total: int, unit: str) -> Iterator[T]:
        """The ``total`` results of ``work`` on each job in turn. None is held for long."""
        if self.executor is None:
            yield from track((work(*job) for job in jobs), total, self.progress, unit)
            return
        futures = [self.executor.submit(work, *job) for job in jobs][::-1]

        def results() -> Iterator[list[T]]:
            while futures:
                yield futures[-1].result()
                futures.pop()

        try:
            yield from track(results(), total, self.progress, unit)
        finally:  # after an interrupt too: leave no work queued on the caller's executor
            for future in futures:
                future.cancel()


def _scanned(
    cell: SlotArray, model: Model, tolerance: float, k0: float, band: Band, scans: Reals
) -> list[Scan]:
    """For each scan, one cell's E_θ and E_φ above its Z, and how far the cross-check moved S."""
    k_t = transverse_wavenumbers(cell, k0, *scans.T)
    found = converged.solve_band(cell, np.array([k0]), band, model, tolerance, k_t=k_t)
    both = np.hstack([cell_fields(cell, found, k0, scans), [one.z for one in found]])
    return list(zip(both, [one.change for one in found], strict=True))
