"""A solved array under a drive. Frequency is the first axis throughout."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..assembly.aperture import Aperture
from ..geometry.checks import Complexes, Reals, finite, warn
from ..geometry.limits import angles
from ..regions import Band, off_resonance, wavenumber
from ..spectral.series import Part
from . import doubts
from .beam import EQUAL, Beam, aperture, find_beam
from .ports import Ports
from .power import Power, cavity_loss, escaping
from .radiation import Current, intensity


def describe(frequencies: Reals) -> str:
    """A sweep in a few words."""
    low, high = frequencies.min() / 1e9, frequencies.max() / 1e9
    if frequencies.size == 1:
        return f"{low:.6g} GHz"
    return f"{frequencies.size} frequencies from {low:.6g} to {high:.6g} GHz"


@dataclass(frozen=True, eq=False, repr=False)
class Driven(Ports):
    """An array with its sources connected. Phasors are peak values.

    Angles are in radians and broadcast together: θ from the z axis and φ from the slots' direction.
    A negative θ is the direction (−θ, φ + π). Patterns have shape (F, ...).

    Attributes
    ----------
    sources : the Norton currents, (F, P), A.
    load : their impedances, (P,), Ω.
    currents, voltages : i_A and v_A at the gaps, (F, P), in A and V.
    """

    _apertures: Sequence[Aperture]
    _conserves_power: bool

    def at(self, index: int) -> "Driven":
        """The same drive at one frequency of the sweep, so that F is 1."""
        return replace(
            self,
            frequencies=self.frequencies[[index]],
            sources=self.sources[[index]],
            currents=self.currents[[index]],
            voltages=self.voltages[[index]],
            _apertures=[self._apertures[index]],
        )

    @property
    def radiated_power(self) -> Reals:
        """The power in the far field, (F,), W."""
        # Only the whole budget shows whether a cover's leaky waves were resolved.
        return self.power.radiated if self.array.cover else self._escaping[0]

    @cached_property
    def power(self) -> Power:
        """Where the accepted power goes, as radiation, surface waves and losses."""
        rows = zip(self._slots, self.currents, strict=True)
        lost = [cavity_loss(current, i, k0, band) for (current, k0, band), i in rows]
        parts = Power(*self._escaping, np.array(lost))
        if self._conserves_power:
            warn(doubts.unaccounted(self.frequencies, np.sum(parts, 0), self.accepted_power))
        return parts

    @cached_property
    def _escaping(self) -> tuple[Reals, Reals, Reals]:
        radiated, guided, lost = np.array([escaping(*one) for one in self._slots]).T
        return radiated, guided, lost

    @cached_property
    def _slots(self) -> list[tuple[Current, float, Band]]:
        """Each frequency's current and wavenumber, and the octave whose set-up it can share."""
        k0 = wavenumber(self.frequencies)
        if not self.array.plain:  # as the solver moved it
            k0 = off_resonance(k0, self.array.cavity, False)
        tops = k0.max() / 2 ** np.floor(np.log2(k0.max() / k0))
        return [
            (Current(self.array, one.basis, one.coefficients(i)), k, Band(top / 2, top))
            for one, i, k, top in zip(self._apertures, self.currents, k0, tops, strict=True)
        ]

    def slot_voltage(self, x: ArrayLike) -> Complexes:
        """The voltage v(x) across every slot, fed or not, (33): (F, slots, ...), V.

        ``x`` is in metres from the centre of the slot's element.
        """
        x = finite("x", x)
        values = cache(lambda series, shift: series.values(x - shift))
        return np.array([current.voltage(values) for current, *_ in self._slots])

    def slot_spectrum(self, kx: ArrayLike) -> Complexes:
        """Its transform V(k_x) at real ``kx`` in rad/m, with shape (F, slots, ...), V·m."""
        kx = finite("kx", kx)
        spectra = cache(lambda series, shift: Part(series, shift).spectra(kx))
        return np.array([current.voltage(spectra) for current, *_ in self._slots])

    def aperture_field(self, x: ArrayLike, y: ArrayLike) -> tuple[Complexes, Complexes]:
        """E_x and E_y in the slots' plane, each (F, ...), V/m. They are zero on the metal.

        ``x`` and ``y`` broadcast, and are in metres from the array's centre.
        """
        x, y = np.broadcast_arrays(finite("x", x), finite("y", y))
        fields = np.array([current.field(x, y) for current, *_ in self._slots])
        return fields[:, 0], fields[:, 1]

    def far_field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Complexes, Complexes]:
        """E_θ and E_φ with exp(−jkr)/r removed, V. The phase centre is the array's centre."""
        theta, phi = angles(theta, phi)
        fields = np.array([current.far_field(k0, theta, phi) for current, k0, _ in self._slots])
        return fields[:, 0], fields[:, 1]

    def beam(self, index: int = 0) -> Beam:
        """The main beam at one frequency of the sweep. Its peak is a directivity.

        With no cavity it is on whichever side of the plane it is higher.
        """
        one = self.at(index)
        sizes = aperture(self.array, one.frequencies)
        above = find_beam(lambda t, p: one.directivity(t, p)[0], *sizes)
        if self.array.cavity is not None:
            return above
        under = np.pi / 2 + 1e-9  # the horizon itself belongs to the half space above
        below = find_beam(lambda t, p: one.directivity(np.maximum(np.pi - t, under), p)[0], *sizes)
        if below.peak * (1 - EQUAL) <= above.peak:
            return above
        theta, side_lobe_theta = np.pi - below.theta, np.pi - below.side_lobe_theta
        return replace(below, theta=theta, side_lobe_theta=side_lobe_theta)

    def directivity(self, theta: ArrayLike, phi: ArrayLike) -> Reals:
        """4π times the intensity, over the radiated power. Linear, not in dB."""
        return self._relative_to(self.radiated_power, theta, phi)

    def gain(self, theta: ArrayLike, phi: ArrayLike) -> Reals:
        """4π times the intensity, over the accepted power: it counts losses and surface waves."""
        self._check_balance()
        return self._relative_to(self.accepted_power, theta, phi)

    def realised_gain(self, theta: ArrayLike, phi: ArrayLike) -> Reals:
        """4π times the intensity, over the available power: it counts mismatch and coupling too."""
        self._check_balance()
        return self._relative_to(self.available_power, theta, phi)

    def _check_balance(self) -> None:
        """Warn if the far field and the ports disagree about the power, as two functions can."""
        if not self._conserves_power:
            found = np.sum(self._escaping, 0)
            warn(doubts.unbalanced(self.array, self.frequencies, found, self.accepted_power))

    def _relative_to(self, power: Reals, theta: ArrayLike, phi: ArrayLike) -> Reals:
        fields = self.far_field(theta, phi)
        return (4 * np.pi * intensity(self.array, fields, np.asarray(theta)).T / power).T

    def __repr__(self) -> str:
        driven = f"{self.sources.any(0).sum()} of {self.array.ports} ports driven"
        return f"<Driven: {driven}, {describe(self.frequencies)}>"
