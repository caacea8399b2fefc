"""A solved array. Frequency is the first axis throughout."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..assembly.aperture import Aperture
from ..assembly.scattering import change_in_s, scattering
from ..geometry import SlotArray
from ..geometry.checks import Complexes, InputError, Reals, counted
from .driven import Driven, describe
from .ports import connect

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """What :func:`cbslot_core.solve` returns.

    Attributes
    ----------
    array : the geometry.
    frequencies : (F,), Hz, in the order given.
    z : impedance matrices, (F, P, P), Ω, (42).
    method, transverse : how it was solved.
    warnings : the sentences of the :class:`ModelWarning` that the solve gave, if any.
    apertures : each frequency's basis and slot voltages.
    """

    array: SlotArray
    frequencies: Reals
    z: Complexes
    method: str
    transverse: str
    warnings: tuple[str, ...]
    apertures: Sequence[Aperture]
    _refine: Callable[[str], Complexes]

    def s(self, z0: ArrayLike = 50.0) -> Complexes:
        """Scattering matrices, (F, P, P), for a real reference ``z0`` or one a port, Ω."""
        return scattering(self.z, z0)

    def estimate_error(self, transverse: str | None = None, z0: ArrayLike = 50.0) -> Reals:
        """The largest change of any entry of S against a refined converged solve, shape (F,).

        Parameters
        ----------
        transverse : the refined solve's testing. By default it is this solution's, so that only
            the functions along the slot are judged; "galerkin" counts axis testing as error too,
            and "full" the thin-slot model.
        z0 : the reference impedance of S, Ω.
        """
        return change_in_s(self.z, self._refine(transverse or self.transverse), z0)

    def drive(self, amplitudes: ArrayLike, load: ArrayLike = 50.0) -> Driven:
        """Connect a Norton source to every port, (43).

        Parameters
        ----------
        amplitudes : the sources' peak currents, A, with shape (P,) or (F, P). A port whose
            amplitude is zero simply ends in the load.
        load : the sources' impedance, real or complex; one value or one a port, Ω.
        """
        balanced = self.method == "converged" and self.transverse != "axis"
        state = connect(self.z, amplitudes, load)
        return Driven(self.array, self.frequencies, *state, self.apertures, balanced)

    def embedded(self, port: int, load: ArrayLike = 50.0) -> Driven:
        """Drive one port, counted from 0, with all the others loaded: its embedded pattern."""
        ports = self.array.ports
        if (
            isinstance(port, bool)
            or not isinstance(port, Integral)
            or port not in range(-ports, ports)
        ):
            raise InputError(f"port is {port!r}; give a whole number from 0 to {ports - 1}")
        return self.drive(np.arange(ports) == port % ports, load)

    def to_network(self, z0: ArrayLike = 50.0) -> "skrf.Network":
        """A scikit-rf Network, with the frequencies sorted and each one once, as it requires."""
        import skrf  # here, so that importing the package stays light

        frequencies, first = np.unique(self.frequencies, return_index=True)
        s = scattering(self.z[first], z0)
        frequency = skrf.Frequency.from_f(frequencies, unit="Hz")
        frequency.unit = "GHz"
        reference = np.broadcast_to(z0, s.shape[:2])
        return skrf.Network(frequency=frequency, s=s, z0=reference, name="cbslot")

    def __repr__(self) -> str:
        ports = counted(self.array.ports, "port")
        how = f"{self.method} method, {self.transverse} testing"
        doubt = ", with warnings" * bool(self.warnings)
        return f"<Solution: {ports}, {describe(self.frequencies)}, {how}{doubt}>"

    def _repr_markdown_(self) -> str:
        doubts = (f"**Warning:** {sentence}" for sentence in self.warnings)
        return "\n\n".join([repr(self)[1:-1], *doubts, self.array._repr_markdown_()])
