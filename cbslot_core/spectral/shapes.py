"""The families of functions in which a slot's field is held. See :mod:`.series` for their form."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, log

import numpy as np
from scipy import special

from ..geometry import Slot
from ..geometry.checks import Complexes, Numbers, Reals
from .series import Part, Preset, Series
from .spectra import gap_spectrum, gaussians, transverse_spectrum

GAP_RATIO = 2.0  # between the blurs of successive gap functions
CLEARANCE = 5.5  # blurs between the gap and the slot's end, so that 2e-8 spills onto the metal


@dataclass(frozen=True)
class Chebyshev:
    """√(1 − u²) U_2n(u) with u = 2x/l, for n < count. They vanish at the ends as a root.

    With ``odd`` they are √(1 − u²) U_2n+1(u), whose spectra are imaginary.
    """

    length: float
    count: int
    odd: bool = False

    @property
    def orders(self) -> np.ndarray:
        """ν = 2n + 1, or 2n + 2. With u = cos θ the functions are sin νθ."""
        return 2 * np.arange(self.count) + 1 + self.odd

    @property
    def carriers(self) -> Reals:
        return np.full(self.count, self.length / 2)

    @property
    def smooth_from(self) -> float:
        """The k_x from which the envelopes are smooth: J_ν(z) takes its far form past z = ν²/2."""
        return float(self.orders[-1]) ** 2 / self.length

    def values(self, x: Reals) -> Reals:
        u = np.clip(2 * x / self.length, -1, 1)
        return np.sin(np.arccos(u)[..., None] * self.orders)

    def spectra(self, kx: Numbers) -> Numbers:
        """j^(ν−1) (πl/2) ν J_ν(z)/z with z = k_x l/2, without SciPy's slow J of high order."""
        z = np.asarray(kx * self.length / 2)
        result = np.empty((*z.shape, self.count), z.dtype)
        far = (abs(z) > 2 * self.count) & np.isrealobj(z)  # where the recurrence is stable
        large, small = z[far].real, z[~far]
        if large.size:
            result[far] = self._recur(large, special.j0(large), special.j1(large))
        points = int(self.count + abs(small).max(initial=0) / 2) // 2 + 12
        theta = (np.arange(points) + 0.5) * np.pi / (2 * points)
        weights = np.sin(np.outer(theta, self.orders)) * np.sin(theta)[:, None]
        wave = np.sin if self.odd else np.cos
        result[~far] = wave(np.outer(small, np.cos(theta))) @ weights
        result[~far] *= np.pi * self.length / (2 * points)
        return 1j * result if self.odd else result

    def envelopes(self, kx: Reals) -> Complexes:
        z = kx * self.length / 2
        return 1j**self.odd * self._recur(z, special.hankel1e(0, z), special.hankel1e(1, z))

    def _recur(self, z: Reals, zeroth: Numbers, first: Numbers) -> Numbers:
        bessel = [zeroth, first]
        for order in range(1, self.orders[-1]):
            bessel.append(2 * order / z * bessel[-1] - bessel[-2])
        factor = (-1) ** np.arange(self.count) * self.orders * np.pi * self.length / 2
        return np.stack(bessel[1 + self.odd :: 2], -1) * factor / z[:, None]


@dataclass(frozen=True)
class Ends:
    """√(αt) exp(−αt) at a distance t inside each end, for each α in ``rates``.

    Within about a slot width of an end the voltage changes faster than polynomials can follow.
    With ``odd`` the left end has the opposite sign.
    """

    length: float
    rates: tuple[float, ...]
    odd: bool = False

    @property
    def carriers(self) -> Reals:
        return np.full(len(self.rates), self.length / 2)

    def values(self, x: Reals) -> Reals:
        t = np.multiply.outer(np.maximum(self.length / 2 - abs(x), 0), self.rates)
        return np.sqrt(t) * np.exp(-t) * np.sign(x)[..., None] ** self.odd

    def spectra(self, kx: Numbers) -> Numbers:
        phase = np.exp(0.5j * kx * self.length)[..., None]
        right = self.envelopes(kx) * phase
        if np.isrealobj(kx):
            return 1j * right.imag if self.odd else right.real
        return (right + (-1) ** self.odd * self.envelopes(-kx) / phase) / 2

    def envelopes(self, kx: Numbers) -> Complexes:
        rates = np.array(self.rates)
        pole = rates + 1j * kx[..., None]
        return np.sqrt(np.pi * rates / pole) / pole


@dataclass(frozen=True)
class Gap:
    """A unit step up and down at the feed gap's edges, blurred by Gaussians of widths ``blurs``.

    The voltage near the gap has the spectrum F_δ/D, and a few Gaussians can follow 1/D.
    """

    gap: float
    blurs: tuple[float, ...]

    @property
    def carriers(self) -> Reals:
        return np.full(len(self.blurs), self.gap / 2)

    def values(self, x: Reals) -> Reals:
        x, blurs = x[..., None], np.array(self.blurs)
        return special.ndtr((x + self.gap / 2) / blurs) - special.ndtr((x - self.gap / 2) / blurs)

    def spectra(self, kx: Numbers) -> Numbers:
        sharp = self.gap * gap_spectrum(kx, self.gap)
        return sharp[..., None] * gaussians(kx / 2**0.5, self.blurs)

    def envelopes(self, kx: Reals) -> Complexes:
        return (-2j / kx)[:, None] * gaussians(kx / 2**0.5, self.blurs)


@dataclass(frozen=True)
class Bumps:
    """Gaussians of unit area and the given ``blurs``; with ``odd``, their slopes times −blur."""

    blurs: tuple[float, ...]
    odd: bool = False

    @property
    def carriers(self) -> Reals:
        return np.zeros(len(self.blurs))

    def values(self, x: Reals) -> Reals:
        t = x[..., None] / self.blurs
        return t**self.odd * np.exp(-(t**2) / 2) / np.sqrt(2 * np.pi) / self.blurs

    def spectra(self, kx: Numbers) -> Numbers:
        slope = 1j * np.multiply.outer(kx, self.blurs)
        return slope**self.odd * gaussians(kx / 2**0.5, self.blurs)

    envelopes = spectra


@dataclass(frozen=True)
class Singular:
    """The profile m_t of (4), of unit area, which is infinite at both ends of ``length``."""

    length: float

    @property
    def carriers(self) -> Reals:
        return np.array([self.length / 2])

    def values(self, x: Reals) -> Reals:
        return 1 / (np.pi * np.sqrt(np.maximum(self.length**2 / 4 - x[..., None] ** 2, 1e-300)))

    def spectra(self, kx: Numbers) -> Numbers:
        return transverse_spectrum(kx, self.length)[..., None]

    def envelopes(self, kx: Reals) -> Complexes:
        return special.hankel1e(0, kx * self.length / 2)[:, None]


@dataclass(frozen=True)
class Basis(Preset):
    """The :class:`.Series` in which both methods hold a slot's voltage: Chebyshev, ends, gap."""

    chebyshev: Chebyshev
    ends: Ends
    gap: Gap

    @cached_property  # type: ignore[misc]
    def parts(self) -> tuple[Part, ...]:
        return tuple(map(Part, self.families))

    @property  # type: ignore[misc]
    def half(self) -> float:
        return self.chebyshev.length / 2

    @property
    def families(self) -> tuple[Chebyshev, Ends, Gap]:
        return self.chebyshev, self.ends, self.gap


def gap_functions(slot: Slot, count: int, tolerance: float) -> Gap:
    """Gap functions for the detail that ``count`` Chebyshev functions miss at the gap's edges."""
    gap = slot.gap or slot.length  # which needs none
    return Gap(gap, _edge_blurs(slot, abs(slot.feed) + gap / 2, count, tolerance))


def _edge_blurs(slot: Slot, edge: float, count: int, tolerance: float) -> tuple[float, ...]:
    """The widths of that detail, for an edge of the gap at x = ``edge`` from the slot's centre."""
    clearance = slot.length / 2 - abs(edge)
    if slot.gap is None or clearance < 1e-4 * slot.length:  # at an end the voltage vanishes
        return ()
    resolved = np.sqrt(slot.length**2 - 4 * edge**2) / (2 * count)
    widest = min(resolved, clearance / CLEARANCE)
    finest = min(widest, slot.gap * tolerance**0.5 / 4)  # the error goes as (blur / gap)²
    steps = np.arange(1 + ceil(log(widest / finest, GAP_RATIO)))
    return tuple((widest / GAP_RATIO**steps).tolist())


def unsymmetric(slot: Slot, even: Basis, tolerance: float) -> Series:
    """``even`` with its odd counterparts, and with its gap functions moved to the feed."""
    parts = [Part(replace(one, odd=odd)) for one in even.families[:2] for odd in (False, True)]
    parts.append(Part(even.gap, slot.feed))
    if slot.feed:  # the edge nearer an end limits the gap functions, so the other needs wider ones
        edge = float(slot.feed - np.sign(slot.feed) * even.gap.gap / 2)
        covered = GAP_RATIO**0.5 * max(even.gap.blurs, default=0)
        blurs = _edge_blurs(slot, edge, even.chebyshev.count, tolerance)
        parts.append(Part(Bumps(tuple(b for b in blurs if b > covered), odd=True), edge))
    return Series(tuple(parts), even.half)
