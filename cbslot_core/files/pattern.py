"""Sample a pattern at one frequency, finely enough for however narrow a beam it has."""

from dataclasses import dataclass
from math import degrees, floor, log10

import numpy as np

from ..geometry.checks import Complexes, Reals
from ..results.beam import Beam, aperture
from ..results.solution import Driven

FLOOR_DB = -300.0  # stands for an exact null
SAMPLES_A_LOBE = 6  # in a cut: enough to draw each sidelobe


@dataclass(frozen=True)
class Peak:
    """A pattern's maximum.

    Attributes
    ----------
    across : its angle out of the xz plane, towards +y, rad.
    along : its angle about the y axis, from +z towards +x, rad.
    directivity : linear.
    """

    across: float
    along: float
    directivity: float

    @classmethod
    def of(cls, beam: Beam) -> "Peak":
        """The maximum of a beam that was measured in directivity."""
        x, y = np.round(np.sin(beam.theta) * np.array([np.cos(beam.phi), np.sin(beam.phi)]), 15)
        along = np.arctan2(x + 0.0, np.cos(beam.theta))
        return cls(float(np.arcsin(y)), float(along), beam.peak)


def decibels(ratio: Reals | float) -> Reals:
    """A ratio of powers in dB. A negative one, from a result that is not passive, gives NaN."""
    level = 10 * np.log10(np.maximum(ratio, 10 ** (FLOOR_DB / 10)))
    return np.where(np.less(ratio, 0), np.nan, level)


def spherical(across: Reals | float, along: Reals | float) -> tuple[Reals, Reals]:
    """θ and φ of the directions that :class:`Peak` describes by its two angles."""
    x, z = np.cos(across) * np.sin(along), np.cos(across) * np.cos(along)
    y = np.sin(across) + np.zeros_like(x)
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)


def ludwig3(
    e_theta: Complexes, e_phi: Complexes, theta: Reals, phi: Reals | float
) -> tuple[Complexes, Complexes]:
    """The co- and cross-polar fields by Ludwig's third definition.

    On the z axis they are E_y, across the slots, and E_x. Under the ground plane the definition is
    mirrored, so that this holds on both sides.
    """
    e_theta = e_theta * np.where(np.cos(theta) > -1e-12, 1, -1)
    sine, cosine = np.sin(phi), np.cos(phi)
    return e_theta * sine + e_phi * cosine, e_theta * cosine - e_phi * sine


def lobe_width(driven: Driven, phi: float) -> float:
    """About the width of the narrowest lobe in the cut at ``phi``, λ over the aperture, rad."""
    size_x, size_y = aperture(driven.array, driven.frequencies)
    return float(1 / (abs(size_x * np.cos(phi)) + abs(size_y * np.sin(phi))))


def cut_angles(driven: Driven, phi: float) -> Reals:
    """The θ of a cut in round steps of at most 1, in degrees, over every open half space."""
    largest = min(degrees(lobe_width(driven, phi)) / SAMPLES_A_LOBE, 1)
    decade = 10.0 ** floor(log10(largest))
    step = decade * max(size for size in (1, 2, 5) if size == 1 or size * decade <= largest)
    steps = round((180 if driven.array.cavity is None else 90) / step)
    return np.arange(-steps, steps + 1) / round(1 / step)


def find_peak(driven: Driven) -> Peak:
    """The highest directivity in any direction, for a drive at one frequency."""
    return Peak.of(driven.beam())
