"""Solve an endless design for everything that is reported of it."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..assembly.scattering import change_in_s
from ..geometry import SlotArray
from ..geometry.checks import ModelWarning, Reals
from ..regions import wavenumber
from ..results.endless import Endless, Onset, onsets
from ..results.ports import Ports, connect
from ..solver import TOLERANCES
from .analysis import finer_testing
from .design import Design
from .findings import Miss, matched_bands, misses, worst_reflection
from .scans import Scans

CUT_STEP = np.radians(0.25)
#: The θ and φ of the scan disc, in degrees. At grazing every array reflects all, so it stops short.
DISC = np.r_[0:89:2, 89.5][:, None], np.arange(0, 360, 3.0)
CHECKED = 9  # frequencies, and angles in each plane, at which the error is estimated


@dataclass(frozen=True, eq=False)
class Scan:
    """An endless array under a design's drive. Every array has the shape (F, *scans, ...).

    Attributes
    ----------
    ports : the circuit's side, with the active impedance and reflection.
    gain : the embedded element's realised gain towards the scan, linear.
    """

    solution: Endless
    ports: Ports
    gain: Reals

    @property
    def worst(self) -> Reals:
        """The largest active reflection of any driven port."""
        return np.nanmax(abs(self.ports.active_reflection), -1)

    @property
    def ideal_gain(self) -> Reals:
        """4πA cos θ/λ², the gain of a cell that sends all the available power into the beam."""
        array, theta = self.solution.array, self.solution.theta
        squares = wavenumber(self.solution.frequencies) ** 2 * array.eps_r_above
        return np.multiply.outer(squares * array.period * array.row_period / np.pi, np.cos(theta))


def scan(design: Design, frequencies: ArrayLike, theta: ArrayLike, phi: ArrayLike) -> Scan:
    """Solve and drive some scans. As in a finite array, each port is phased from its own place."""
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # kept as doubts
        solution = design.solve_endless(frequencies, theta=theta, phi=phi)
    array, theta, phi = design.array, solution.theta, solution.phi
    towards = np.sin(theta)[..., None] * np.stack([np.cos(phi), np.sin(phi)], -1)
    k = wavenumber(solution.frequencies) * array.eps_r_above**0.5
    sources = design.weights * np.exp(-1j * np.multiply.outer(k, towards @ array.port_positions.T))
    ports = Ports(array, solution.frequencies, *connect(solution.z, sources, design.load))
    return Scan(solution, ports, solution.embedded_gain(sources, design.load))


def onsets_within(array: SlotArray, frequency: float, phi: float, angles: Reals) -> list[Onset]:
    """The onsets in a plane over the span of increasing ``angles``, which may be negative."""
    found = [one for one in onsets(array, frequency, phi) if angles[0] <= one.theta <= angles[-1]]
    if angles[0] < 0:
        behind = onsets(array, frequency, (phi + np.pi) % (2 * np.pi))
        mirrored = (one._replace(theta=-one.theta) for one in behind if one.theta)
        found += [one for one in mirrored if angles[0] <= one.theta <= angles[-1]]
    return sorted(found, key=lambda one: abs(one.theta))


@dataclass(frozen=True, eq=False)
class Cut:
    """One plane at the spot frequency, in fine steps that include each of its onsets."""

    phi: float
    theta: Reals
    scan: Scan
    onsets: list[Onset]

    def matched(self, level: float) -> Reals:
        """The stretches of θ in which the reflection is below ``level`` dB, (n, 2), rad."""
        return matched_bands(self.theta, self.scan.worst[0], 10 ** (level / 20))


class Scanned:
    """A solved endless design. The sweep over its scans and the disc are solved when first used.

    Attributes
    ----------
    steered, spot : at the drive's own scan, over the frequencies and at the spot frequency.
    driven, spot_driven : their ports.
    cuts : each of the design's planes.
    error, error_frequency : the largest estimated error of S, over a sample of the scans.
    misses : the steps of the frequencies that are known to pass over a resonance.
    """

    def __init__(self, design: Design) -> None:
        self.design, self.scans = design, design.endless or Scans()
        self.steered = scan(design, design.frequencies, *design.scan)
        self.spot = scan(design, design.spot_frequency, *design.scan)
        self.driven, self.spot_driven = self.steered.ports, self.spot.ports
        self.misses: list[Miss] = misses(self.driven, lambda f: scan(design, f, *design.scan).ports)
        self.cuts = [self._cut(phi) for phi in self.scans.planes]
        self.error, self.error_frequency = self._error()

    def _cut(self, phi: float) -> Cut:
        angles, frequency = np.array(self.scans.angles), self.design.spot_frequency
        found = onsets_within(self.design.array, frequency, phi, angles)
        even = np.linspace(angles[0], angles[-1], 1 + round(np.ptp(angles) / CUT_STEP))
        theta = np.unique([*even, angles[-1], *(one.theta for one in found)])
        return Cut(phi, theta, scan(self.design, frequency, theta, phi), found)

    def _error(self) -> tuple[float, float]:
        def sample(values: ArrayLike) -> Reals:
            places = np.linspace(0, np.size(values) - 1, CHECKED).round().astype(int)
            return np.asarray(values)[np.unique(places)]

        design = self.design
        frequencies = np.unique([*sample(design.frequencies), design.spot_frequency])
        theta, phi = np.meshgrid(sample(self.scans.angles), self.scans.planes)
        scans = {"theta": np.append(theta, design.scan[0]), "phi": np.append(phi, design.scan[1])}
        finer = {
            "tolerance": max(design.tolerance / 30, TOLERANCES[0]),
            "transverse": finer_testing(self.spot.solution.transverse),
        }
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            z = [design.solve_endless(frequencies, **scans, **more).z for more in ({}, finer)]
        errors = change_in_s(z[0], z[1], design.reference_impedance).max(1)
        return float(errors.max()), float(frequencies[errors.argmax()])

    @cached_property
    def swept(self) -> Scan:
        """Every frequency and scan of the design, (F, planes, angles)."""
        planes = np.c_[list(self.scans.planes)]
        return scan(self.design, self.design.frequencies, self.scans.angles, planes)

    @cached_property
    def disc(self) -> Scan:
        """Every direction of ``DISC`` at the spot frequency, (1, θ, φ)."""
        return scan(self.design, self.design.spot_frequency, *map(np.radians, DISC))

    @cached_property
    def bands(self) -> Reals:
        """The bands in which every driven port is matched at the drive's scan, (bands, 2), Hz."""
        limit = 10 ** (self.design.match_level / 20)
        return matched_bands(self.driven.frequencies, worst_reflection(self.driven), limit)

    @property
    def doubts(self) -> tuple[str, ...]:
        """The solver's warnings, of all that has been solved so far."""
        solved = [self.steered, self.spot, *(cut.scan for cut in self.cuts)]
        solved += [vars(self)[name] for name in ("swept", "disc") if name in vars(self)]
        return tuple(dict.fromkeys(text for one in solved for text in one.solution.warnings))

    @property
    def shares(self) -> dict[str, float]:
        """Where the available power goes at the spot: beam, reflected, coupled and elsewhere."""
        spot = self.spot_driven
        idle = (abs(spot.currents[0]) ** 2 * spot.load.real)[spot.sources[0] == 0].sum() / 2
        coupled, accepted = np.r_[idle, spot.accepted_power] / spot.available_power
        beam = float(self.spot.gain[0] / self.spot.ideal_gain[0])
        reflected = 1 - accepted - coupled
        return {"beam": beam, "reflected": reflected, "coupled": coupled, "rest": accepted - beam}
