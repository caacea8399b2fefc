"""The array as a circuit: Norton sources, steering and tapers, (43) and (44)."""

import warnings
from dataclasses import dataclass
from functools import partial
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from ..assembly.scattering import in_turn, port_impedances
from ..geometry import SlotArray, limits
from ..geometry.checks import Complexes, InputError, Reals, choice, finite, number, positive, whole
from ..regions import wavenumber

TAPERS = ("uniform", "taylor", "chebyshev", "cosine", "triangular", "hamming", "hann", "blackman")
State = tuple[Complexes, Complexes, Complexes, Complexes]


def feed_currents(z: Complexes, sources: Complexes, load: Complexes) -> Complexes:
    """The currents i_A = (Z + Z_L)⁻¹ Z_L i_δ that Norton sources send into the ports, (43).

    Parameters
    ----------
    z : impedance matrices, (..., P, P), Ω.
    sources : the sources' short-circuit currents, (..., P), A.
    load : each source's impedance, (P,), Ω.
    """
    return np.linalg.solve(z + np.diag(load), (load * sources)[..., None])[..., 0]


def connect(z: Complexes, amplitudes: ArrayLike, load: ArrayLike) -> State:
    """Check a drive, and give its sources, loads, port currents and port voltages.

    ``z`` is (F, ..., P, P), and ``amplitudes`` is (P,) or as ``z`` without its last axis.
    """
    shape = z.shape[:-1]
    sources = np.atleast_1d(finite("amplitudes", amplitudes, complex))
    if sources.shape not in (shape, shape[-1:], (1, shape[-1])):
        raise InputError(
            f"amplitudes has shape {sources.shape}; give {shape[-1]} values, one a port, or "
            f"an array of shape {shape}"
        )
    if not sources.any(-1).all():
        raise InputError("amplitudes are all zero; drive at least one port")
    loads = port_impedances("load", load, shape[-1], complex)
    sources = np.broadcast_to(sources, shape)
    currents = in_turn(partial(feed_currents, load=loads), z, sources)
    return sources, loads, currents, (z @ currents[..., None])[..., 0]


@dataclass(frozen=True, eq=False, repr=False)
class Ports:
    """The circuit's side of a drive; its last four fields are those that :func:`connect` gives."""

    array: SlotArray
    frequencies: Reals
    sources: Complexes
    load: Complexes
    currents: Complexes
    voltages: Complexes

    def _where_driven(self, top: Complexes, bottom: Complexes) -> Complexes:
        blank = np.full(top.shape, complex(np.nan, np.nan))
        return np.divide(top, bottom, out=blank, where=self.sources != 0)

    @property
    def active_impedance(self) -> Complexes:
        """v_A / i_A, (44), with shape (F, P), Ω; NaN at a port that is not driven."""
        return self._where_driven(self.voltages, self.currents)

    @property
    def active_reflection(self) -> Complexes:
        """The power-wave reflection (Z_A − Z_L*)/(Z_A + Z_L), (F, P); NaN where not driven."""
        back = self.voltages - self.load.conj() * self.currents
        return self._where_driven(back, self.load * self.sources)

    @property
    def available_power(self) -> Reals:
        """The most that the sources could deliver, (F,), W."""
        return (abs(self.sources * self.load) ** 2 / (8 * self.load.real)).sum(-1)

    @property
    def accepted_power(self) -> Reals:
        """The net power into all the ports, so less what the loads take back, (F,), W."""
        return (self.voltages * self.currents.conj()).real.sum(-1) / 2


def taper_weights(name: str, count: int, side_lobes: float = 30.0) -> Reals:
    """The amplitudes of ``count`` elements in a line, with a largest of 1.

    Parameters
    ----------
    name : one of :data:`TAPERS`.
    side_lobes : how far "taylor" and "chebyshev" hold the side lobes under the beam, dB.
    """
    from scipy.signal import windows  # here, since it is slow to load

    count, level = whole("count", count), abs(number("side_lobes", side_lobes, -200, 200))
    if level < 13.3:
        raise InputError(f"side_lobes is {level:g} dB; a uniform array has 13.3, so ask for more")
    name = choice("taper", name, TAPERS)
    if name == "taylor":  # the fewest level lobes that the design allows
        spread = np.arccosh(10 ** (level / 20)) / np.pi
        weights = windows.taylor(count, ceil(2 * spread**2 + 0.5), level, norm=False)
    elif name == "chebyshev":
        with warnings.catch_warnings(action="ignore"):  # of its use in spectral analysis
            weights = windows.chebwin(count, level)
    elif name in ("hann", "blackman"):  # their ends are zero, so they get two elements to waste
        weights = windows.get_window(name, count + 2, fftbins=False)[1:-1]
    else:
        name = {"uniform": "boxcar", "triangular": "triang"}.get(name, name)
        weights = windows.get_window(name, count, fftbins=False)
    return weights / weights.max()


def scan_amplitudes(
    array: SlotArray,
    frequencies: ArrayLike,
    theta: float,
    phi: float = np.pi / 2,
    *,
    taper: str = "uniform",
    side_lobes: float = 30.0,
    phased_at: float | None = None,
) -> Complexes:
    """Source amplitudes of at most 1 that steer the beam, with shape (F, P).

    Every port has its own phase, from the place of its gap or probe.

    Parameters
    ----------
    frequencies : Hz.
    theta, phi : the beam's direction in the medium above, rad. By default θ leans towards +y.
    taper, side_lobes : see :func:`taper_weights`. It runs over the elements, along both x and y.
    phased_at : a frequency in hertz at which phase shifters are set, so that the beam squints at
        others. By default the phases follow the frequency, as with true time delay.
    """
    limits.check_scan(number("theta", theta), number("phi", phi))
    frequencies = limits.hertz(frequencies)
    if phased_at is not None:
        if not 1e-3 < positive("phased_at", phased_at) / frequencies.mean() < 1e3:
            raise InputError(f"phased_at is {phased_at:g}, far from the frequencies; give hertz")
        frequencies = np.full(frequencies.shape, phased_at)
    k = wavenumber(frequencies) * array.eps_r_above**0.5 * np.sin(theta)
    phases = np.exp(-1j * np.outer(k, array.port_positions @ [np.cos(phi), np.sin(phi)]))
    if taper == "uniform":
        return phases
    weights = np.outer(*(taper_weights(taper, n, side_lobes) for n in (array.rows, array.count)))
    return phases * np.repeat(weights, array.ports // weights.size)
