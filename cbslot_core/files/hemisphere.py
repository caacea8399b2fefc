"""Whole patterns at several frequencies, as a table and as an HFSS far-field file."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import degrees, isclose
from pathlib import Path

import numpy as np

from ..geometry.checks import Complexes, InputError, Reals
from ..regions import ZETA0
from ..results.beam import aperture
from ..results.solution import Driven
from .analysis import Results
from .design import Design
from .export import Writer
from .pattern import decibels, ludwig3

STEPS = (2.0, 1.0, 0.5, 0.25)  # degrees; the largest that resolves the lobes is the default
SAMPLES_A_LOBE = 4  # that the default seeks; under half as many gives a warning
MAX_DIRECTIONS = 10**7  # over all the frequencies; the two files then take about 2 GB
NUMBER = "%.9g"
COLUMNS = (
    *("frequency_Hz", "theta_deg", "phi_deg"),
    *(f"{part}_E_{name}_V" for name in ("theta", "phi", "co", "cross") for part in ("re", "im")),
    *("directivity_dBi", "gain_dBi", "realised_gain_dBi"),
    *("co_realised_gain_dBi", "cross_realised_gain_dBi"),
)


@dataclass(frozen=True, eq=False)
class Sample:
    """One frequency's pattern, with θ along the first axis and φ along the second.

    Attributes
    ----------
    theta, phi : degrees.
    e_theta, e_phi : peak values with exp(−jkr)/r removed, V.
    to_gain : turns a field's squared magnitude into realised gain, with the shape of ``theta``.
    """

    driven: Driven
    theta: Reals
    phi: Reals
    e_theta: Complexes
    e_phi: Complexes
    to_gain: Reals

    def polarised(self) -> tuple[Complexes, Complexes]:
        """The co- and cross-polar fields, V."""
        return ludwig3(self.e_theta, self.e_phi, np.radians(self.theta), np.radians(self.phi))


class Hemisphere:
    """An even grid over every open half space, and the files that hold patterns on it.

    Parameters
    ----------
    design, frequencies : what will be sampled, Hz.
    step : of θ and φ, in degrees. By default it follows the narrowest lobe.

    Raises
    ------
    InputError : at once, if the step does not fit or the files would be too large.
    """

    def __init__(self, design: Design, frequencies: Reals, step: float | None = None) -> None:
        self.both_sides = design.array.cavity is None
        self.lobe = degrees(1 / max(aperture(design.array, frequencies)))
        fine = (size for size in STEPS if size <= self.lobe / SAMPLES_A_LOBE)
        self.step = next(fine, STEPS[-1]) if step is None else step
        if not 1e-6 < self.step <= 90 or not isclose(90 / self.step, round(90 / self.step)):
            raise InputError(f"--pattern-step is {self.step:g} deg; give one that divides 90 deg")
        self.quarter = round(90 / self.step)
        if (
            size := len(frequencies) * (2 * self.quarter + 1) * (4 * self.quarter + 1)
        ) > MAX_DIRECTIONS:
            raise InputError(
                f"--patterns asks for {size:,} directions in all, {self.step:g} deg apart; the "
                f"limit is {MAX_DIRECTIONS:,}, so name fewer frequencies or raise --pattern-step"
            )
        self._samples: dict[Driven, Sample] = {}

    def writers(self, stem: str) -> dict[str, Writer]:
        """The name of each file, and the function that writes it."""
        return {f"{stem}_hemisphere.csv": self.write_table, f"{stem}.ffd": self.write_ffd}

    def samples(self, patterns: Sequence[Driven]) -> Iterator[Sample]:
        """Each frequency's pattern. It is computed once, however many files hold it."""
        if self.step > 2 * self.lobe / SAMPLES_A_LOBE:
            warnings.warn(
                f"The patterns' step of {self.step:g} deg is too coarse for lobes {self.lobe:.2g} "
                "deg wide; lower --pattern-step, or use the cuts, which resolve them.",
                stacklevel=1,
            )
        theta = np.arange((1 + self.both_sides) * self.quarter + 1)[:, None] * 90 / self.quarter
        phi = np.arange(4 * self.quarter + 1) * 90 / self.quarter
        for driven in patterns:
            if driven not in self._samples:
                e_theta, e_phi = driven.far_field(np.radians(theta), np.radians(phi))
                eps_r = np.where(theta <= 90, driven.array.eps_r_above, driven.array.eps_r_below)
                to_gain = 2 * np.pi * eps_r**0.5 / (ZETA0 * driven.available_power[0])
                self._samples[driven] = Sample(driven, theta, phi, e_theta[0], e_phi[0], to_gain)
            yield self._samples[driven]

    def write_table(self, results: Results, path: Path) -> None:
        """Write a row for each frequency and direction, with φ running fastest."""
        with path.open("w", encoding="ascii") as file:
            print(*COLUMNS, sep=",", file=file)
            for one in self.samples(results.patterns):
                driven, (co, cross) = one.driven, one.polarised()
                parts = [one.to_gain * abs(field) ** 2 for field in (co, cross)]
                scaled = sum(parts) * driven.available_power
                powers = (driven.radiated_power, driven.accepted_power, driven.available_power)
                columns = np.broadcast_arrays(
                    *(driven.frequencies, one.theta, one.phi),
                    *(p for e in (one.e_theta, one.e_phi, co, cross) for p in (e.real, e.imag)),
                    *map(decibels, [scaled / power for power in powers] + parts),
                )
                rows = np.stack(columns, -1).reshape(-1, len(COLUMNS)) + 0.0
                np.savetxt(file, rows, ["%.15g"] + [NUMBER] * (len(COLUMNS) - 1), ",")

    def write_ffd(self, results: Results, path: Path) -> None:
        """Write the whole sphere in Ansys's format for far fields that depend on frequency.

        The format records no power and no medium. Readers take 1 W and vacuum, so the field is
        scaled to give the realised gain on those terms.
        """
        shape = (2 * self.quarter + 1, 4 * self.quarter + 1)
        with path.open("w", encoding="ascii") as file:
            # Whole numbers and spaces, since PyAEDT reads nothing else on the first two lines.
            file.write(f"0 180 {shape[0]}\n0 360 {shape[1]}\nFrequencies {len(results.patterns)}\n")
            for one in self.samples(results.patterns):
                fields = np.zeros((*shape, 2), complex)  # it stays zero behind a cavity
                scale = np.sqrt(one.to_gain * ZETA0 / (2 * np.pi))
                fields[: len(one.theta)] = np.stack([scale * one.e_theta, scale * one.e_phi], -1)
                file.write(f"Frequency {one.driven.frequencies[0]:.15e}\n")
                np.savetxt(file, fields.view(float).reshape(-1, 4) + 0.0, NUMBER)
