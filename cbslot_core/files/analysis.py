"""Solve a design for everything that is reported of it."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.checks import Complexes, ModelWarning, Reals
from ..results.beam import Beam
from ..results.solution import Driven, Solution
from .design import Design
from .findings import Miss, matched_bands, misses, worst_reflection
from .pattern import Peak


@dataclass(frozen=True)
class Results:
    """A solved design.

    Attributes
    ----------
    driven : the design's drive over the sweep.
    spot : the same at the design's spot frequency, where ``peak`` is found.
    error, error_frequency : the largest estimated error of any entry of S, and where it is, Hz.
    median_error : the median of that error over the frequencies.
    doubts : the solver's warnings.
    misses : the steps of the sweep that are known to pass over a resonance.
    patterns : the drive at each frequency whose whole pattern was asked for.
    spot_z : the impedance matrix at the spot frequency, Ω.
    """

    design: Design
    solution: Solution
    driven: Driven
    spot: Driven
    peak: Peak
    error: float
    error_frequency: float
    median_error: float
    doubts: tuple[str, ...]
    misses: tuple[Miss, ...] = ()
    patterns: tuple[Driven, ...] = ()
    spot_z: Complexes | None = None

    @cached_property
    def beam(self) -> Beam:
        """The main beam at the spot frequency, in directivity."""
        return self.spot.beam()

    @cached_property
    def bands(self) -> Reals:
        """The edges of the bands in which every driven port is matched, (bands, 2), Hz."""
        limit = 10 ** (self.design.match_level / 20)
        return matched_bands(self.driven.frequencies, worst_reflection(self.driven), limit)


def finer_testing(transverse: str) -> str:
    """The field across the slot of the solve against which the error is estimated."""
    return "galerkin" if transverse == "axis" else transverse


def analyse(design: Design, patterns: ArrayLike = ()) -> Results:
    """Solve a design, drive it, find its beam and estimate its error.

    Parameters
    ----------
    patterns : frequencies at which to keep the drive for its pattern, Hz. They need not be swept.
    """
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # kept as doubts
        solutions = [design.solve()]
        driven = design.drive(solutions[0])
        missed = misses(driven, lambda frequencies: design.drive(design.solve(frequencies)))

        def solved_at(frequency: float) -> tuple[Driven, Complexes]:
            for solution in solutions:
                same = np.flatnonzero(np.isclose(solution.frequencies, frequency, rtol=1e-12))
                if same.size:
                    whole = driven if solution is solutions[0] else design.drive(solution)
                    return whole.at(int(same[0])), solution.z[same[0]]
            solutions.append(design.solve(frequency))
            return design.drive(solutions[-1]), solutions[-1].z[0]

        spot, spot_z = solved_at(design.spot_frequency)
        kept = [solved_at(frequency)[0] for frequency in np.unique(np.ravel(patterns))]
    with warnings.catch_warnings(record=True, action="always", category=ModelWarning) as caught:
        for one in (spot, *kept):
            one.gain(0, 0)  # which warns if the powers do not balance
    sentences = [sentence for one in solutions for sentence in one.warnings]
    doubts = tuple(dict.fromkeys(sentences + [str(warning.message) for warning in caught]))

    z0, finer = design.reference_impedance, finer_testing(solutions[0].transverse)
    errors = np.concatenate([one.estimate_error(finer, z0) for one in solutions])
    worst = np.concatenate([one.frequencies for one in solutions])[errors.argmax()]
    error, beam = (errors.max(), worst, float(np.median(errors))), spot.beam()
    solved = design, solutions[0], driven, spot, Peak.of(beam)
    results = Results(*solved, *error, doubts, tuple(missed), tuple(kept), spot_z)
    vars(results)["beam"] = beam  # the search is too slow to make twice
    return results
