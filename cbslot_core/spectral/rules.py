"""Quadrature for ⟨f, D g⟩, as an integral over all k_x or as a sum over all the cavity's modes.

A rule has *nodes* where the kernel D is wanted, and gives the *products* P of two families of
spectra such that ⟨f_m, D g_n⟩ = Σ_i D(node_i) P[i, m, n].

Its *head* covers the singularities, with ordinary nodes and weights. In its *tail* the spectra
oscillate but D is smooth, so a polynomial stands for D on each octave: a few values of D then
serve out to infinity, and the products do not depend on frequency.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from itertools import pairwise
from math import ceil, log2

import numpy as np

from ..geometry import Slot
from ..geometry.checks import Numbers, Reals
from .path import ORDER, cardinal, gauss, graded, legendre, oscillating
from .products import FarForm, carried, waves
from .series import Series, Shapes

HEAD = 3.0  # the head ends at this multiple of the densest medium's wavenumber
CARRIED = 1200.0  # k_x l from which envelopes stand for spectra, at the least
END = 1e7  # k_x times the slot's finest size at which the tail stops; the rest falls as 1/k_x


def _modes(slot: Slot, length: float, stop: float, count: int | None = None) -> tuple[Reals, float]:
    """The modes that ``slot`` excites, up to about ``stop``, and the k_x midway to the next."""
    step = 1 if slot.shift or slot.feed else 2
    count = count or ceil(stop * length / (step * np.pi))
    modes = np.pi * (1 + step * np.arange(count)) / length
    return modes, modes[-1] + np.pi * step / (2 * length)


class Tail:
    """The part of a rule from ``start`` to infinity.

    Parameters
    ----------
    slot : its sizes set how far the tail runs.
    start : rad/m, well past every singularity.
    reach : products of spectra hold exp(±j k_x x) for x up to this, m.
    smooth_from : the k_x from which every family's envelope is smooth over an octave, rad/m.
    cavity_length : l_c for the sum (1/l_c) Σ over modes; None for the integral (1/2π) ∫.
    """

    def __init__(
        self,
        slot: Slot,
        start: float,
        reach: float,
        smooth_from: float = 0.0,
        cavity_length: float | None = None,
    ):
        self.start, self.cavity_length = start, cavity_length
        self._walls = (cavity_length, -slot.shift) if cavity_length else ()
        far, wall = max(smooth_from, CARRIED / slot.length, 2 * start), None
        if cavity_length is not None:
            (modes, far), wall = _modes(slot, cavity_length, far), cavity_length / 2 + slot.shift
        near = graded(start, far, 2)
        octaves = max(1, ceil(log2(END / slot.finest / far)))
        self._far_edges = far * 2.0 ** np.arange(octaves + 1)
        self.nodes = gauss(np.r_[near, self._far_edges[1:]])[0]

        # Up to `far`, the spectra are sampled finely enough to follow them, or at every mode.
        if cavity_length is None:
            fine, weights = np.hstack([oscillating(*edges, reach) for edges in pairwise(near)])
            weights /= np.pi
        else:
            fine = modes[modes >= start]
            weights = np.full(fine.size, 2 / cavity_length)
        self._octaves = [slice(*ends) for ends in pairwise(np.searchsorted(fine, near))]
        t = 2 * (np.interp(fine, near, np.arange(near.size)) % 1) - 1  # the place in its octave
        self._weights = cardinal(legendre(ORDER)[0], t).T * weights
        far_nodes = self.nodes[-octaves * ORDER :]

        @lru_cache(maxsize=3)  # a sweep pairs one basis with each frequency's sources
        def sample(f: Shapes) -> tuple[list[Numbers], FarForm]:
            series = Series.of(f)
            return waves(series, fine, wall), series.far_form(far_nodes)

        self._sample = sample

    def products(self, f: Shapes, g: Shapes) -> Reals:
        """P[i, m, n] for the tail's nodes."""
        (left, a), (right, b) = self._sample(f), self._sample(g)
        pairs = list(zip(left, right, strict=False))
        near = [
            sum(u[these].T @ (self._weights[:, these, None] * v[these]) for u, v in pairs)
            for these in self._octaves
        ]
        return np.concatenate([*near, carried(a, b, self._far_edges, self._walls)])


@dataclass(frozen=True, eq=False)
class Rule:
    """A head, whose weights carry the factor of (14) or (60), and a tail if the rule has one.

    A sum over modes also has ``wall``, the distance from the left wall to the slot's centre, m.
    """

    head: Numbers
    weights: Numbers
    tail: Tail | None
    wall: float | None = None

    @property
    def nodes(self) -> Numbers:
        """Where the kernel is wanted, rad/m."""
        return self.head if self.tail is None else np.r_[self.head, self.tail.nodes]

    @cached_property
    def _sample(self) -> Callable[[Shapes], list[Numbers]]:
        head, wall = self.head, self.wall
        return lru_cache(maxsize=3)(lambda f: waves(Series.of(f), head, wall))

    def head_products(self, f: Shapes, g: Shapes) -> Numbers:
        """P[i, m, n] for the head's nodes."""
        pairs = zip(self._sample(f), self._sample(g), strict=False)
        return reduce(np.add, ((self.weights * u.T).T[:, :, None] * v[:, None] for u, v in pairs))

    def products(self, f: Shapes, g: Shapes) -> Numbers:
        """P[i, m, n] for all the nodes. Their sum over i is the projection ⟨f_m, g_n⟩, (14)."""
        head = self.head_products(f, g)
        return head if self.tail is None else np.concatenate([head, self.tail.products(f, g)])


def integral_rule(path: tuple[Numbers, Numbers], tail: Tail) -> Rule:
    """(1/2π) ∫ over all k_x, given the nodes and weights of a path from 0 to the tail's start."""
    return Rule(path[0], path[1] / np.pi, tail)


def modal_rule(
    slot: Slot,
    cavity_length: float,
    start: float,
    smooth_from: float = 0.0,
    modes_x: int | None = None,
) -> Rule:
    """(1/l_c) Σ over all m_x, or over the first ``modes_x`` positive ones and their mirrors.

    A slot that is centred and fed at its centre has only odd m_x.
    """
    head, start = _modes(slot, cavity_length, start, modes_x)
    tail = Tail(slot, start, 0.0, smooth_from, cavity_length) if modes_x is None else None
    return Rule(head, np.full(head.size, 2 / cavity_length), tail, cavity_length / 2 + slot.shift)


@lru_cache(maxsize=4)
def slot_rule(slot: Slot, start: float, smooth_from: float) -> Rule:
    """The integral along the real axis, for functions on ``slot`` and a smooth kernel."""
    tail = Tail(slot, start, slot.length, smooth_from)
    return integral_rule(oscillating(0, start, slot.length), tail)


#: A cavity and the auxiliary problems in it share their sum, and the spectra that it has sampled.
shared_modal_rule = lru_cache(maxsize=4)(modal_rule)
