"""One element of an endless array, and the scan angles at which something sets in."""

from dataclasses import dataclass, replace
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..assembly.scattering import scattering
from ..geometry import SlotArray, limits
from ..geometry.checks import Complexes, InputError, Reals, counted, number
from ..regions import wavenumber
from .driven import describe
from .ports import Ports, connect
from .power import surface_waves
from .radiation import intensity

MAX_ORDERS = 200  # Floquet orders along each axis that are searched


class Onset(NamedTuple):
    """A scan at which a Floquet wave meets the horizon or a surface wave.

    Attributes
    ----------
    theta : rad.
    kind : "grating lobe", or the name of the surface wave that blinds the array, such as "TM0".
    order : the Floquet wave's (m, n), whose wavenumbers are the scan's plus 2πm/s_x and 2πn/s_y.
    """

    theta: float
    kind: str
    order: tuple[int, int]


def cell(array: SlotArray) -> SlotArray:
    """Two rows of two elements, which shows whether the element can be repeated."""
    return replace(limits.check_type(array), rows=2, count=2)


def onsets(array: SlotArray, frequency: float, phi: float) -> list[Onset]:
    """Where grating lobes and blindness set in as the endless array scans in the plane ``phi``.

    They come in the order of θ, from 0 to π/2. A grating lobe that is already there at broadside
    has θ = 0. A surface wave blinds the array only if the element couples to it.
    """
    array = cell(array)
    waves = surface_waves(array, frequency)
    limits.check_scan(0, number("phi", phi))
    k = float(wavenumber(frequency)) * array.eps_r_above**0.5
    circles = {"grating lobe": k} | {wave.name: wave.beta for wave in waves}
    spacings = 2 * np.pi / np.array([array.row_period, array.period])
    most = [ceil((k + max(circles.values())) / spacing) for spacing in spacings]
    if max(most) > MAX_ORDERS:
        raise InputError(f"the pitch is hundreds of wavelengths at {frequency:g} Hz; give metres")
    found = []
    for m, n in product(*(range(-one, one + 1) for one in most)):
        centre = spacings * (m, n)
        along = centre @ (np.cos(phi), np.sin(phi))
        for kind, radius in circles.items() if m or n else ():
            # |k sin θ (cos φ, sin φ) + centre| = radius
            square = along**2 - centre @ centre + radius**2
            if square < 0:
                continue
            enters, leaves = (-along - square**0.5) / k, (-along + square**0.5) / k
            sines = {enters, leaves}
            if kind == "grating lobe":
                sines = {max(enters, 0)} if leaves >= 0 else set()
            visible = (min(sine, 1) for sine in sines if 0 <= sine <= 1 + 1e-12)
            found += [Onset(float(np.arcsin(sine)), kind, (m, n)) for sine in visible]
    return sorted(found)


@dataclass(frozen=True, eq=False, repr=False)
class Endless:
    """What :func:`cbslot_core.solve_endless` returns. P is the number of ports of one element.

    A drive is the same in every element but for the scan's phase. Its ``amplitudes`` are Norton
    currents, (P,), and by default all 1; ``load`` is the sources' impedance, Ω.

    Attributes
    ----------
    array : the geometry, of which the element and the two pitches count.
    frequencies : (F,), Hz, in the order given.
    theta, phi : the scans, broadcast to one shape, rad.
    z : the scan impedance, (F, ..., P, P), Ω. Its transpose is that of the opposite scan.
    transverse : how it was solved.
    warnings : the sentences of the :class:`ModelWarning` that the solve gave, if any.
    """

    array: SlotArray
    frequencies: Reals
    theta: Reals
    phi: Reals
    z: Complexes
    transverse: str
    warnings: tuple[str, ...]
    _fields: Complexes  # E_θ and E_φ of one cell for unit port currents, (F, ..., 2, P)

    def s(self, z0: ArrayLike = 50.0) -> Complexes:
        """Scattering matrices, (F, ..., P, P), for a real reference ``z0`` or one a port, Ω."""
        return scattering(self.z, z0)

    def _ports(self, amplitudes: ArrayLike | None, load: ArrayLike) -> Ports:
        amplitudes = np.ones(self.z.shape[-1]) if amplitudes is None else amplitudes
        return Ports(self.array, self.frequencies, *connect(self.z, amplitudes, load))

    def active_reflection(
        self, amplitudes: ArrayLike | None = None, load: ArrayLike = 50.0
    ) -> Complexes:
        """The power-wave reflection at each port, (F, ..., P); NaN at a port that is not driven."""
        return self._ports(amplitudes, load).active_reflection

    def embedded_field(
        self, amplitudes: ArrayLike | None = None, load: ArrayLike = 50.0
    ) -> tuple[Complexes, Complexes]:
        """E_θ and E_φ towards each scan, V, with one element driven and all the rest loaded."""
        return self._field(self._ports(amplitudes, load))

    def _field(self, ports: Ports) -> tuple[Complexes, Complexes]:
        fields = (self._fields @ ports.currents[..., None])[..., 0]
        return fields[..., 0], fields[..., 1]

    def embedded_gain(self, amplitudes: ArrayLike | None = None, load: ArrayLike = 50.0) -> Reals:
        """That element's realised gain, found from its field, (F, ...). Linear, not in dB."""
        ports = self._ports(amplitudes, load)
        radiated = intensity(self.array, self._field(ports), self.theta)
        return 4 * np.pi * radiated / ports.available_power

    def __repr__(self) -> str:
        what = f"{counted(self.z.shape[-1], 'port')}, {counted(self.theta.size, 'scan')}"
        doubt = ", with warnings" * bool(self.warnings)
        return f"<Endless: {what}, {describe(self.frequencies)}{doubt}>"
