"""Known currents and test functions, as families in the form that :mod:`.series` describes."""

from dataclasses import dataclass

import numpy as np

from ..geometry.checks import Complexes, Numbers, Reals
from .series import Part, Preset
from .spectra import STRUVE_ASYMPTOTIC, edge_envelope, gap_spectrum, termination_spectrum


@dataclass(frozen=True)
class Feed:
    """The feed current f_δ of (3)."""

    gap: float

    @property
    def carriers(self) -> Reals:
        return np.array([self.gap / 2])

    def spectra(self, kx: Numbers) -> Numbers:
        return gap_spectrum(kx, self.gap)[..., None]

    def envelopes(self, kx: Reals) -> Complexes:
        return (-2j / (kx * self.gap))[:, None]


@dataclass(frozen=True)
class Termination:
    """The currents past both ends of a slot: f_g, or with ``odd`` the left one reversed."""

    length: float
    g: float
    odd: bool = False

    @property
    def carriers(self) -> Reals:
        return np.array([self.length / 2])

    @property
    def smooth_from(self) -> float:
        return 2 * STRUVE_ASYMPTOTIC / self.g

    def spectra(self, kx: Numbers) -> Numbers:
        return termination_spectrum(kx, self.length, self.g, self.odd)[..., None]

    def envelopes(self, kx: Reals) -> Complexes:
        return 2 * edge_envelope(kx, self.g)[:, None]


@dataclass(frozen=True)
class Sources(Preset):
    """The currents of (3): f_δ, then f_g. A feed that is given a ``centre`` adds the odd f_g."""

    feed: Feed
    length: float
    g: float
    centre: float | None = None

    @property  # type: ignore[misc]
    def parts(self) -> tuple[Part, ...]:
        parities = [False] if self.centre is None else [False, True]
        ends = [Part(Termination(self.length, self.g, odd)) for odd in parities]
        return Part(self.feed, self.centre or 0.0), *ends

    @property  # type: ignore[misc]
    def half(self) -> float:
        return (self.length + self.g) / 2


@dataclass(frozen=True, eq=False)
class Points:
    """Impulses at x = ±carriers. Projecting a function on them gives its even or ``odd`` part."""

    carriers: Reals
    odd: bool = False

    def spectra(self, kx: Numbers) -> Numbers:
        phase = np.multiply.outer(kx, self.carriers)
        return 1j * np.sin(phase) if self.odd else np.cos(phase)

    def envelopes(self, kx: Reals) -> Complexes:
        return np.ones((kx.size, self.carriers.size), complex)


@dataclass(frozen=True, eq=False)
class Windows:
    """cos(qx) on the slot and zero off it. Projecting on them truncates a spectrum, (21), (25)."""

    length: float
    q: Numbers

    @property
    def carriers(self) -> Reals:
        return np.full(self.q.size, self.length / 2)

    def spectra(self, kx: Numbers) -> Numbers:
        kx, length = kx[..., None], self.length
        return length / 2 * (gap_spectrum(kx - self.q, length) + gap_spectrum(kx + self.q, length))

    def envelopes(self, kx: Reals) -> Complexes:
        kx, phase = kx[:, None], np.exp(0.5j * self.q * self.length)
        return -1j * (phase / (kx + self.q) + 1 / (phase * (kx - self.q)))
