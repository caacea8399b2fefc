"""Real functions of one coordinate, each known in x and in k: families, and series of them.

Far out in k the spectrum of an even function is Re[A(k) exp(jka)]: a smooth *envelope* A on a
*carrier* set by the place x = ±a where the function is not smooth. An odd one has j Im in place of
Re. That lets :mod:`cbslot_core.spectral.rules` integrate products of spectra out to infinity.

Every method returns the functions along its last axis.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ..geometry.checks import Complexes, Numbers, Reals

SLOPE_STEP = 1e-5  # slopes in space are wanted only for pictures, so differences will do


class Shapes(Hashable, Protocol):
    """What a quadrature rule needs to know of a family. It is even unless it has a true ``odd``."""

    @property
    def carriers(self) -> Reals:
        """Each function's a, m."""

    def spectra(self, kx: Numbers) -> Numbers:
        """The Fourier transforms, for real or complex k_x."""

    def envelopes(self, kx: Reals) -> Complexes:
        """Each function's A, for large real k_x."""


@dataclass(frozen=True)
class Part:
    """A family moved to ``centre``; with ``slope``, its functions' derivatives."""

    family: Any
    centre: float = 0.0
    slope: bool = False

    @property
    def odd(self) -> bool:
        return getattr(self.family, "odd", False) != self.slope

    def values(self, x: Reals, step: Reals) -> Reals:
        at, x = self.family.values, x - self.centre
        return (at(x + step) - at(x - step)) / (2 * step[..., None]) if self.slope else at(x)

    def spectra(self, kx: Numbers) -> Numbers:
        result, k = self.family.spectra(kx), np.asarray(kx)[..., None]
        result = result * np.exp(1j * k * self.centre) if self.centre else result
        return -1j * k * result if self.slope else result


@dataclass(frozen=True)
class Series:
    """The functions of several ``parts`` side by side. They are zero beyond ``half``, m."""

    parts: tuple[Part, ...]
    half: float

    @staticmethod
    def of(shapes: Shapes) -> "Series":
        """The same functions as a plain series."""
        if isinstance(shapes, Series):
            return Series(shapes.parts, shapes.half)
        return Series((Part(shapes),), shapes.carriers.max(initial=0))

    @cached_property
    def sizes(self) -> list[int]:
        """The number of functions in each part."""
        return [part.family.carriers.size for part in self.parts]

    @property
    def size(self) -> int:
        """Number of functions."""
        return sum(self.sizes)

    @cached_property
    def even(self) -> bool:
        """Whether every function is even about x = 0."""
        return not any(part.odd or part.centre for part in self.parts)

    @property
    def finest(self) -> np.ndarray:
        """Which functions are the last of their family."""
        return np.isin(np.arange(self.size), np.cumsum(self.sizes) - 1)

    @property
    def smooth_from(self) -> float:
        """The k_x from which every envelope is smooth over an octave, rad/m."""
        return max((getattr(part.family, "smooth_from", 0.0) for part in self.parts), default=0.0)

    @property
    def carriers(self) -> Reals:
        return np.concatenate([part.family.carriers for part in self.parts])

    def slopes(self, *first: Shapes) -> "Series":
        """The derivatives of these functions, after any families given as ``first``."""
        return Series((*map(Part, first), *(replace(p, slope=True) for p in self.parts)), self.half)

    def values(self, x: Reals) -> Reals:
        """The functions at positions x, m."""
        step = SLOPE_STEP * np.maximum(self.half - abs(x), 1e-6 * self.half)  # short of the ends
        inside = abs(x[..., None]) < self.half
        return np.concatenate([part.values(x, step) for part in self.parts], -1) * inside

    def spectra(self, kx: Numbers) -> Numbers:
        """Their Fourier transforms, at real or complex k_x."""
        return np.concatenate([part.spectra(kx) for part in self.parts], -1)

    def envelopes(self, kx: Reals) -> Complexes:
        slope = -1j * kx[:, None]
        return np.hstack([part.family.envelopes(kx) * slope**part.slope for part in self.parts])

    def far_form(self, kx: Reals) -> tuple[Reals, Complexes]:
        """Each function's two places x_e, and the A_e (k_x, :, 2) of F = Σ A_e exp(jk x_e)."""
        centres, odd = np.repeat([(p.centre, p.odd) for p in self.parts], self.sizes, 0).T
        right = self.envelopes(kx) / 2
        places = centres[:, None] + np.outer(self.carriers, [1, -1])
        return places, np.stack([right, (1 - 2 * odd) * right.conj()], -1)


@dataclass(frozen=True)
class Preset(Series):
    """A series that makes its own parts, from the fields of a subclass."""

    parts: tuple[Part, ...] = field(init=False, repr=False, compare=False)
    half: float = field(init=False, repr=False, compare=False)
