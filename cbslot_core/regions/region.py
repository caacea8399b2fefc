"""The one question that every region answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from numpy.typing import ArrayLike

from ..geometry import SlotArray
from ..geometry.checks import Complexes, Reals
from ..spectral.gaussians import PAST, Ladder, blurred
from ..spectral.patches import Patch, Term
from ..spectral.path import cardinal
from ..spectral.rules import HEAD
from ..spectral.series import Part, Series
from ..spectral.shapes import Bumps

TAIL_SAMPLES = 5  # frequencies at which a sweep evaluates the tail; they interpolate it to 1e-8


@dataclass(frozen=True)
class Band:
    """A stretch of a sweep that shares one basis and one quadrature.

    Parameters
    ----------
    low, high : bounds on k0, rad/m.
    points : how many frequencies lie in it.
    """

    low: float
    high: float
    points: int = 1


@dataclass(frozen=True)
class Model:
    """The testing across the slot, and any hand-set lengths of the modal sums."""

    transverse: str = "axis"
    modes_x: int | None = None
    modes_y: int | None = None


class Region(ABC):
    """What lies on one side of the slots of ``array``, made ready for one band.

    Parameters
    ----------
    index : the refractive index of its densest medium.
    least_cut : of the Gaussians that stand for the short-range part of its kernel, rad/m.
    """

    #: Whether the elements of an array see each other through it.
    shared = True

    def __init__(self, array: SlotArray, band: Band, model: Model, index: float, least_cut: float):
        self.array, self.band, self.model, self.index = array, band, model, index
        finest = min([slot.finest for slot in array.slots] + [one.radius for one in array.probes])
        self.ladder = Ladder(max(PAST * band.high * index, least_cut), finest)
        self.start = HEAD * band.high * array.densest_index  # of the tail of an integral over k_x
        self._found: dict[Hashable, Any] = {}

    @abstractmethod
    def admittance(self, f: Patch, g: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        """Y = −⟨f_m, H(g_n)⟩ between two sets of basis functions, (F, places, M, N), S.

        Parameters
        ----------
        f, g : the functions that test, and those that radiate.
        here, there : where each is put, as (places, 2) values of x and y, m.
        k0 : free-space wavenumbers within the band, (F,), rad/m.
        """

    def side_by_side(self, f: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        """The same for equal thin slots at one x with even functions. It may have a short cut."""
        return self.admittance(f, f, here, there, k0)

    def kernel(self, kx: ArrayLike, k0: float, here: Reals, there: Reals) -> Complexes:
        """D between endless thin slots at y = ``here`` and y = ``there``, (..., places), S/m."""
        raise NotImplementedError("the auxiliary problems need a continuous spectrum along x")

    def once(self, key: Hashable, find: Callable[[], Any]) -> Any:
        """The result of ``find``, which is kept for the rest of the band."""
        if key not in self._found:
            self._found[key] = find()
        return self._found[key]

    def blurred(self, f: Series, g: Series, shift: float, mirrored: bool = False) -> Reals:
        """:func:`cbslot_core.spectral.gaussians.blurred` on the ladder."""
        key = (f, g, round(shift / self.ladder.finest, 12), mirrored)
        return self.once(key, lambda: blurred(f, g, shift, self.ladder.widths, mirrored))

    def profiles(self, f: Patch, g: Patch, term: Term, line: bool = False) -> tuple[Series, Series]:
        """The series across the two slots. Axis testing makes the first a line; ``line``, both."""
        if self.model.transverse != "axis":
            return f.y[term.across], g.y[term.across]
        axes = [Series((Part(Bumps((0.0,))),), patch.across.half) for patch in (f, g)]
        return axes[0], axes[1] if line else g.y[term.across]

    def interpolated(
        self, key: Hashable, tail: Callable[[Reals], Complexes], k0: Reals
    ) -> Complexes:
        """Evaluate a tail, or in a sweep interpolate it: k0 D is analytic in k0² out there."""
        if self.band.points <= TAIL_SAMPLES:
            return tail(k0)
        t = chebpts1(TAIL_SAMPLES)
        samples = self.band.high * np.sqrt((1 + t) / 2)
        weights = cardinal(t, 2 * (k0 / self.band.high) ** 2 - 1) * samples / k0[:, None]
        return np.tensordot(weights, self.once(key, lambda: tail(samples)), 1)
