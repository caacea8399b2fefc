"""Y_above + Y_below for one row of equal thin slots, where only the distance between two counts.

This is (27) and (40) for functions that do not depend on frequency. Both methods use it.
"""

from functools import cached_property, lru_cache, reduce

import numpy as np

from ..geometry import SlotArray
from ..geometry.checks import Complexes, InputError, Reals
from ..regions import Band, Model, Region
from ..spectral.rules import Rule, shared_modal_rule
from ..spectral.series import Series
from ..spectral.shapes import Basis
from .element import Element


class Fill(Element):
    """Everything about the admittances that does not depend on frequency within a band."""

    basis: Series

    def __init__(self, array: SlotArray, basis: Series, band: Band, model: Model):
        if not array.uniform_row:
            raise InputError("Fill is for one row of equal slots with no probes; use Element")
        super().__init__(array, basis, band, model)
        self.distances, self.index = array.spacings()
        self.start, self.smooth_from = self.regions[0].start, basis.smooth_from
        #: Each function's mean over the gap, ⟨b_n, f_δ⟩ of (41).
        self.gap_means: Reals = self.gaps[: basis.size, 0]

    @cached_property
    def gram(self) -> Reals:
        """⟨b_m, b_n⟩."""
        return self.overlap(self.patches[0], self.basis)

    @cached_property
    def modes(self) -> Rule | None:
        """The sum over the cavity's modes."""
        slot, box, sizes = self.array.slots[0], self.array.cavity, (self.start, self.smooth_from)
        return shared_modal_rule(slot, box.length, *sizes, self.model.modes_x) if box else None

    def _through(self, region: Region, here: Reals, there: Reals, k0: Reals) -> Complexes:
        if isinstance(self.basis, Basis):
            return region.side_by_side(self.patches[0], here, there, k0)
        return region.admittance(self.patches[0], self.patches[0], here, there, k0)

    def half_spaces(self, k0: Reals) -> Complexes:
        """Admittances through the open space, with shape (F, distances, N, N), S."""
        steps = np.outer(self.distances, [0, 1])
        return reduce(np.add, (self._through(one, 0 * steps, steps, k0) for one in self.shared))

    def own(self, k0: Reals, half_spaces: Complexes) -> Complexes:
        """Admittances within one element, cavity included: (F, slots, slots, N, N), S."""
        slots, below = len(self.places), self.regions[1]
        total = half_spaces[:, self.index[:slots, :slots]]
        if not below.shared:
            pairs = np.repeat(self.places, slots, 0), np.tile(self.places, (slots, 1))
            total += self._through(below, *pairs, k0).reshape(total.shape)
        return total

    def matrix(self, k0: float) -> Complexes:
        """The whole array's matrix at one frequency, with shape (ports, ports, N, N), S."""
        half_spaces = self.half_spaces(np.array([k0]))
        return self.assemble(self.own(np.array([k0]), half_spaces)[0], half_spaces[0])

    def assemble(self, own: Complexes, half_spaces: Complexes) -> Complexes:
        """That matrix from one frequency's results of :meth:`own` and :meth:`half_spaces`."""
        total, slots = half_spaces[self.index], len(own)
        for first in range(0, self.array.ports, slots):
            total[first : first + slots, first : first + slots] = own
        return total


#: The pieces of a sweep share their band's set-up, also when a worker process solves them.
prepared = lru_cache(maxsize=4)(Fill)
