"""The two auxiliary problems whose solutions are the paper's basis functions.

Problem a removes the cavities' end walls, so both kernels have continuous spectra. Problem b covers
the slots with a magnetic conductor, so only the cavity's discrete spectrum is left. Either way the
equation can be divided by its kernel, and the two differ only in kernel and quadrature.

Results are matrices, as in (34)–(38): column n is the voltage on every slot when slot n is fed,
scaled to a mean of 1 over that slot's gap. For one slot, take ``[..., 0, 0]``.

A slot that is shifted or fed off centre needs a termination current for each end. They are held as
an even pair f_g and then an odd one, so the right end carries the sum and the left the difference.
Positions along x are measured from the slot's centre.
"""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import SlotArray, limits
from ..geometry.checks import Complexes, InputError, finite, pieces, positive
from ..regions import kernel_down, kernel_up, off_resonance, wavenumber
from ..spectral.path import detour
from ..spectral.rules import HEAD, Rule, Tail, integral_rule, modal_rule
from ..spectral.series import Shapes
from ..spectral.sources import Feed, Points, Sources, Windows
from ..spectral.spectra import termination_length

WINDOWS_AT_ONCE = 512  # bounds the memory of a truncation


def sources(array: SlotArray, k0: float) -> Sources:
    """The feed and termination currents of (3) at one frequency."""
    slot, wavelength = array.slots[0], 2 * np.pi / (k0 * array.permittivity_below.real**0.5)
    g, centre = termination_length(slot.width, wavelength), None if array.symmetric else slot.feed
    return Sources(Feed(slot.gap or slot.length), slot.length, g, centre)


class Problem(ABC):
    """An auxiliary problem, solved at one frequency.

    Parameters
    ----------
    array : the geometry.
    frequency : Hz.
    transverse : "axis" or "galerkin".
    modes_x, modes_y : hand-set lengths of the modal sums; by default they run to infinity.
    rule : a quadrature to use, so that a sweep can share one.

    Attributes
    ----------
    g : the terminations' parameter, m.
    z_gg, z_gd : Z_gg and Z_gδ of (17), (24), (35) and (37), Ω.
    termination_currents : i_g per unit i_δ, which is −Z_gg⁻¹ Z_gδ, (15).
    impedance : the problem's own impedance matrix at the gaps, Ω. Its diagonal is the
        normaliser of (18) and (38).
    """

    def __init__(
        self,
        array: SlotArray,
        frequency: float,
        transverse: str = "axis",
        modes_x: int | None = None,
        modes_y: int | None = None,
        rule: Rule | None = None,
    ):
        if rule is None:
            limits.check(array, positive("frequency", frequency), "two-basis")
        self.array, self.transverse = array, transverse
        self.modes_x, self.modes_y = modes_x, modes_y
        self.k0 = float(off_resonance(wavenumber(frequency), array.cavity, array.symmetric))
        self.k_max = self.k0 * array.densest_index
        self.slot, self.sources = array.slots[0], sources(array, self.k0)
        self.g = self.sources.g
        self.rule = rule or self._rule()
        self._inverse = np.linalg.inv(self.kernel(self.rule.nodes))

        products = self.rule.products(self.sources, self.sources)
        z = -np.tensordot(products, self._inverse, (0, 0))
        slots = z.shape[-1]
        z = z.swapaxes(1, 2).reshape(len(z) * slots, -1)
        self.z_gd, self.z_gg = z[slots:, :slots], z[slots:, slots:]
        self.termination_currents = -np.linalg.solve(self.z_gg, self.z_gd)
        self.impedance = z[:slots, :slots] + z[:slots, slots:] @ self.termination_currents

    @abstractmethod
    def kernel(self, kx: ArrayLike) -> Complexes:
        """The problem's D, with shape (..., slots, slots), S/m."""

    @abstractmethod
    def _rule(self, x: float = 0.0, smooth_from: float = 0.0) -> Rule:
        """A rule that also serves functions out to ``x`` with envelopes from ``smooth_from``."""

    def _weigh(self, feed: Complexes, *ends: Complexes) -> Complexes:
        """Combine the responses to f_δ and f_g as in (16), and normalise as in (18)."""
        total = feed + np.concatenate(ends, -1) @ self.termination_currents
        return -total / np.diag(self.impedance)

    def spectrum(self, kx: ArrayLike) -> Complexes:
        """The untruncated B(k_x) of (18), or of (23) at the k_xm: (..., slots, slots), m."""
        kx = np.asarray(kx) * 1.0
        inverse = np.linalg.inv(self.kernel(kx))
        currents = np.moveaxis(self.sources.spectra(kx), -1, 0)
        return self._weigh(*currents[..., None, None] * inverse)

    def project(self, shapes: Shapes, rule: Rule | None = None) -> Complexes:
        """The projections (13) of b(x) on each of ``shapes``: (shapes, slots, slots)."""
        inverse = self._inverse if rule is None else np.linalg.inv(self.kernel(rule.nodes))
        products = (rule or self.rule).products(shapes, self.sources)
        return self._weigh(*np.tensordot(products.T, inverse, 1))

    def voltage(self, x: ArrayLike, truncated: bool = False) -> Complexes:
        """b(x), or b^tr(x), which is zero off the slot: (..., slots, slots). ``x`` is in metres."""
        x = finite("x", x)
        rule, flat = self._rule(abs(x).max(initial=0)), x.ravel()
        values = self.project(Points(flat), rule)
        if not self.array.symmetric:
            values += self.project(Points(flat, odd=True), rule)
        if truncated:
            values[abs(flat) > self.slot.length / 2] = 0
        return values.reshape(*x.shape, *values.shape[1:])

    def truncated_spectrum(self, kx: ArrayLike) -> Complexes:
        """B^tr(k_x) of (21) or (25) at real k_x, with shape (..., slots, slots), m."""
        if not self.array.symmetric:
            raise InputError("(21) is for a centred slot and feed; use voltage(x, truncated=True)")
        kx = finite("kx", kx)
        rule = self._rule(smooth_from=3 * abs(kx).max(initial=0))
        parts = pieces(kx.ravel(), 1, WINDOWS_AT_ONCE)
        values = np.vstack([self.project(Windows(self.slot.length, q), rule) for q in parts])
        return values.reshape(*kx.shape, *values.shape[1:])


class ProblemA(Problem):
    """The whole array without its end walls, (11)–(18) and (34), (35). See :class:`Problem`.

    With no cavity nothing is left out, and ``impedance`` is that of the finite slots.
    """

    def kernel(self, kx: ArrayLike) -> Complexes:
        down = kernel_down(self.array, kx, self.k0, self.transverse, self.modes_y)
        return kernel_up(self.array, kx, self.k0, self.transverse) + down

    def _rule(self, x: float = 0.0, smooth_from: float = 0.0) -> Rule:
        start, reach = HEAD * self.k_max, self.sources.half + max(self.sources.half, x)
        tail = Tail(self.slot, start, reach, max(smooth_from, self.sources.smooth_from))
        return integral_rule(detour(self.k_max, start, reach), tail)


class ProblemB(Problem):
    """One cavity under a magnetic conductor, (23), (24) and (36), (37). See :class:`Problem`.

    The cavities do not couple here, so the matrices span the slots of one cavity.
    """

    def kernel(self, kx: ArrayLike) -> Complexes:
        element = replace(self.array, count=1)
        return kernel_down(element, kx, self.k0, self.transverse, self.modes_y)

    def _rule(self, x: float = 0.0, smooth_from: float = 0.0) -> Rule:
        if self.array.cavity is None:
            raise InputError("cavity is None, and problem b is that of a cavity; give one")
        smooth_from, length = max(smooth_from, self.sources.smooth_from), self.array.cavity.length
        return modal_rule(self.slot, length, HEAD * self.k_max, smooth_from, self.modes_x)
