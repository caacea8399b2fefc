"""The admittances Y = −⟨b_m, D b_n⟩ between basis functions, for many frequencies at once.

This is (27) and (40) for functions that do not depend on frequency. Both methods use it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from .checks import Complexes, Reals
from .geometry import SlotArray
from .kernels import cavity_kernel, half_space_kernel
from .path import oscillating, through_branch_point
from .rules import HEAD, Rule, Tail, integral_rule, modal_rule
from .shapes import Basis, Feed

TAIL_SAMPLES = 5  # frequencies at which a sweep evaluates the tail; they interpolate it to 1e-8
DISTANCES_AT_ONCE = 48  # bounds memory, and lets near pairs use fewer nodes than far ones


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


class Fill:
    """Everything about the admittances that does not depend on frequency within a band."""

    def __init__(self, array: SlotArray, basis: Basis, band: Band, model: Model):
        self.array, self.basis, self.band, self.model = array, basis, band, model
        self.distances, self.index = array.spacings()
        slot = array.slot
        self.start = HEAD * band.high * array.densest_index
        # J_ν(z) takes its far form once z passes ν²/2.
        self.smooth_from = float(basis.chebyshev.orders[-1]) ** 2 / slot.length
        self._tail = Tail(slot, self.start, slot.length, self.smooth_from)
        self._tail_products = self._tail.products(basis, basis)

        plain = integral_rule(oscillating(0, self.start, slot.length), self._tail)
        #: Each function's mean over the gap, ⟨b_n, f_δ⟩ of (41).
        self.gap_means: Reals = plain.products(basis, Feed(slot.gap)).sum(0)[:, 0]
        #: ⟨b_m, b_n⟩.
        self.gram: Reals = plain.head_products(basis, basis).sum(0) + self._tail_products.sum(0)

        self.modes: Rule | None = None
        if array.cavity is not None:
            length = array.cavity.length
            self.modes = modal_rule(slot, length, self.start, self.smooth_from, model.modes_x)
            self._mode_products = self.modes.products(basis, basis)
        self._sampled_tails: dict[str, Complexes] = {}

    def half_spaces(self, k0: Reals) -> Complexes:
        """Admittances through the open space, with shape (F, distances, N, N), S."""
        array = self.array
        media = [array.eps_r_above] + [array.eps_r_below] * (array.cavity is None)
        groups = np.array_split(self.distances, 1 + self.distances.size // DISTANCES_AT_ONCE)

        def tail(k0: Reals) -> Complexes:
            nodes = self._tail.nodes[None]
            kernel = [sum(self._kernel(nodes, k0, eps, d) for eps in media) for d in groups]
            return _contract(np.concatenate(kernel, 1), self._tail_products)

        heads = [sum(self._head(k0, eps, d) for eps in media) for d in groups]
        return -(np.concatenate(heads, 1) + self._smooth_in_frequency("open", tail, k0))

    def own(self, k0: Reals, half_spaces: Complexes) -> Complexes:
        """Admittances within one element, cavity included: (F, slots, slots, N, N), S."""
        slots = len(self.array.offsets)
        total = half_spaces[:, self.index[:slots, :slots]]
        if self.modes is None:
            return total
        nodes, count = self.modes.nodes, self.modes.head.size
        total -= self._cavity(k0, nodes[:count], self._mode_products[:count])
        if self.modes.tail is not None:
            total -= self._smooth_in_frequency(
                "cavity",
                lambda k0: self._cavity(k0, nodes[count:], self._mode_products[count:]),
                k0,
            )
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

    def _kernel(self, kx: Reals, k0: Reals, eps_r: float, distances: Reals) -> Complexes:
        width, transverse = self.array.slot.width, self.model.transverse
        kx, k0 = kx[:, None, :], k0[:, None, None]
        return half_space_kernel(kx, k0, width, eps_r, distances[:, None], transverse)

    def _head(self, k0: Reals, eps_r: float, distances: Reals) -> Complexes:
        index, slot = eps_r**0.5, self.array.slot
        bounds = (self.band.low * index, self.band.high * index)
        farthest = distances[-1] + slot.width
        kx, weights = through_branch_point(k0 * index, bounds, self.start, slot.length, farthest)
        kernel = self._kernel(kx, k0, eps_r, distances) * weights[:, None, :] / np.pi
        spectra = self.basis.spectra(kx)[:, None]
        weighted = (kernel[..., None] * spectra).view(float)  # real and imaginary parts in turn
        return (spectra.swapaxes(-1, -2) @ weighted).view(complex)

    def _cavity(self, k0: Reals, nodes: Reals, products: Reals) -> Complexes:
        array, model = self.array, self.model
        assert array.cavity is not None
        geometry = (array.slot.width, array.cavity, array.offsets)
        kernel = cavity_kernel(nodes, k0[:, None], *geometry, model.transverse, model.modes_y)
        return _contract(np.moveaxis(kernel, 1, -1), products)

    def _smooth_in_frequency(
        self, name: str, tail: Callable[[Reals], Complexes], k0: Reals
    ) -> Complexes:
        """Evaluate a tail, or in a sweep interpolate it: k0 D is analytic in k0² out there."""
        if self.band.points <= TAIL_SAMPLES:
            return tail(k0)
        t = chebpts1(TAIL_SAMPLES)
        samples = self.band.high * np.sqrt((1 + t) / 2)
        if name not in self._sampled_tails:
            self._sampled_tails[name] = tail(samples)
        wanted = chebvander(2 * (k0 / self.band.high) ** 2 - 1, TAIL_SAMPLES - 1)
        weights = wanted @ np.linalg.inv(chebvander(t, TAIL_SAMPLES - 1)) * samples / k0[:, None]
        return np.tensordot(weights, self._sampled_tails[name], 1)


def _contract(kernel: Complexes, products: Reals) -> Complexes:
    """Σ_i kernel[..., i] products[i, m, n], without making the real products complex."""
    return np.tensordot(kernel.real, products, 1) + 1j * np.tensordot(kernel.imag, products, 1)


#: The pieces of a sweep share their band's set-up, also when a worker process solves them.
prepared = lru_cache(maxsize=4)(Fill)
