"""Y_above + Y_below for an element of any slots and probes, and between it and its copies."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np

from ..geometry import SlotArray
from ..geometry.checks import Complexes, Reals, pieces
from ..progress import stage
from ..regions import Band, Model, Region, energy, facing
from ..spectral.patches import Functions, Patch, patches_of
from ..spectral.rules import slot_rule
from ..spectral.series import Part, Series
from ..spectral.sources import Feed

HERE = np.zeros((1, 2))
ENTRIES_AT_ONCE = 2**21  # of the admittances to far elements


class Element:
    """The N functions of one element, which are those of its slots in turn, within one band."""

    def __init__(self, array: SlotArray, basis: Functions, band: Band, model: Model):
        self.array, self.basis, self.band, self.model = array, basis, band, model
        self.regions = facing(array, band, model)
        #: The regions through which elements see each other.
        self.shared = [region for region in self.regions if region.shared]
        self.places = np.column_stack([[slot.shift for slot in array.slots], array.offsets])
        self.patches, self.spans = patches_of(array.slots, basis)
        self.size = self.spans[-1].stop
        self._alike = {
            one: [i for i, p in enumerate(self.patches) if p == one] for one in self.patches
        }

    def overlap(self, patch: Patch, others: Series) -> Reals:
        """∫ φ_m g_n dx, between a slot's functions along x and ``others``."""
        rule = slot_rule(patch.slot, self.regions[0].start, patch.along.smooth_from)
        return rule.products(patch.along, others).sum(0)

    @cached_property
    def gaps(self) -> Reals:
        """The mean of each function over each gap, ⟨b_n, f_δ⟩ of (41): (N, fed slots)."""
        means = np.zeros((self.size, len(self.patches)))
        for patch, slots in self._alike.items():
            if (slot := patch.slot).gap is not None:
                feed = Series((Part(Feed(slot.gap), slot.feed),), slot.length / 2)
                rows = np.add.outer(range(patch.along.size), [self.spans[i].start for i in slots])
                means[rows, slots] = self.overlap(patch, feed)
        return means[:, [slot.gap is not None for slot in self.array.slots]]

    @cached_property
    def coarser(self) -> np.ndarray:
        """The functions that are left without the finest of each family."""
        return np.flatnonzero(~np.concatenate([patch.finest for patch in self.patches]))

    @cached_property
    def measure(self) -> Reals:
        """A matrix L for which |L v| is the size of the current v, as the root of its energy."""
        k0 = np.array([self.band.high])
        stored = -self.admittance([energy(self.array, self.band)], k0)[0, 0].imag
        scale = np.sqrt(stored.diagonal())
        sizes, vectors = np.linalg.eigh(stored / np.outer(scale, scale))
        return (vectors * np.sqrt(np.maximum(sizes, 0))).T * scale

    def admittance(self, regions: Sequence[Region], k0: Reals, steps: Reals = HERE) -> Complexes:
        """The regions' sum from this element to a copy at each (x, y) step: (F, steps, N, N), S."""
        total = np.zeros(0, complex)
        for (f, rows), (g, columns) in product(self._alike.items(), repeat=2):
            pairs = np.array(list(product(rows, columns)))
            here = np.repeat(self.places[pairs[:, 0]], len(steps), 0)
            there = (self.places[pairs[:, 1], None] + steps).reshape(-1, 2)
            first, *others = (region.admittance(f, g, here, there, k0) for region in regions)
            blocks = sum(others, first)
            if len(self.patches) == 1:
                return blocks
            if not total.size:
                total = np.empty((len(blocks), len(steps), self.size, self.size), complex)
            for (m, n), block in zip(pairs, np.split(blocks, len(pairs), 1), strict=True):
                total[:, :, self.spans[m], self.spans[n]] = block
        return total

    def in_parts(self, regions: Sequence[Region], k0: Reals, steps: Reals) -> Iterator[Complexes]:
        """The same, a few steps at a time, to bound the memory."""
        stencils = 2000 * len(self.patches) ** 2  # what their points in space weigh, in entries
        parts = pieces(steps, k0.size * self.size**2 + stencils, ENTRIES_AT_ONCE)
        for i, part in enumerate(parts):
            stage("filling", i / len(parts))
            yield self.admittance(regions, k0, part)

    def inside(self, k0: Reals) -> tuple[Complexes, Complexes, Complexes]:
        """The cavity's share of the equations Y v = p i and u = z i + pᵀ v, with its posts shorted.

        Returns
        -------
        y : (F, N, N), S. It is zero with no cavity.
        p : (F, N, ports), the gaps first.
        z : (F, ports, ports), Ω; the probes' impedances while the slots are shut.
        """
        below: Any = self.regions[1]
        y = np.zeros((k0.size, 1, 1), complex)
        if not below.shared:
            y = self.admittance([below], k0)[:, 0]
        fed, probes = self.gaps.shape[1], len(self.array.probes)
        p = np.tile(np.pad(self.gaps + 0j, [(0, 0), (0, probes)]), (k0.size, 1, 1))
        z = np.zeros((k0.size, fed + probes, fed + probes), complex)
        if probes:
            z[:, fed:, fed:] = below.probe_impedance(k0)
            for patch, slots in self._alike.items():
                rows = np.r_[*(self.spans[i] for i in slots)]
                fields = below.probe_fields(patch, self.places[slots], k0)
                p[:, rows, fed:] = fields.reshape(k0.size, rows.size, probes)

        posts = np.array([False] * fed + [probe.shorted for probe in self.array.probes])
        if posts.any():  # u = 0 gives their currents from v and the other currents
            shut = z[:, posts][:, :, posts]
            from_slots = np.linalg.solve(shut, p[..., posts].mT)
            from_ports = np.linalg.solve(shut, z[:, posts][:, :, ~posts])
            y = y + p[..., posts] @ from_slots
            p = p[..., ~posts] - p[..., posts] @ from_ports
            z = z[:, ~posts][:, :, ~posts] - z[:, ~posts][:, :, posts] @ from_ports
        return y, p, z


#: The pieces of a sweep share their band's set-up, also when a worker process solves them.
prepared_element = lru_cache(maxsize=4)(Element)
