"""Write a solved design as Touchstone, CSV tables and text."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import degrees
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .. import __version__
from ..assembly.scattering import port_impedances, scattering
from ..geometry.checks import InputError, Reals
from ..results.endless import Endless
from ..results.ports import Ports
from ..results.solution import Solution
from . import wording
from .analysis import Results
from .design import Design
from .layout import port_names
from .pattern import cut_angles, decibels
from .scanning import Scanned
from .summary import cautions, summarise
from .text import one_line

DIGITS = 12  # far beyond the solver's accuracy, so that writing adds no error of its own

Writer = Callable[[Results, Path], None]


def writers(design: Design, stem: str, touchstone: bool = True) -> dict[str, Writer]:
    """The name of each file of a run but the plots, and the function that writes it."""
    files: dict[str, Writer] = {f"{stem}.s{design.array.ports}p": _touchstone} if touchstone else {}
    files[f"{stem}_impedance.csv"] = write_impedance
    files[f"{stem}_pattern.csv"] = write_pattern
    if design.array.rows > 1:
        files[f"{stem}_ports.csv"] = write_ports
    files[f"{stem}_summary.txt"] = lambda run, path: write_summary(summarise(run), run, path)
    return files | {f"{stem}_solved.toml": write_design}


def write_touchstone(
    solution: Solution | Endless, path: Path, z0: float = 50.0, comments: Iterable[str] = ()
) -> None:
    """Write S as Touchstone 1, which every circuit simulator reads.

    The format is ASCII, so other letters in ``comments`` are written as backslash escapes. A
    ``path`` with no extension is given one. Each port is named as HFSS does it, which scikit-rf
    reads. An endless array must hold a single scan.
    """
    # Not scikit-rf's writer, which heads the file with a comment that names every entry of S.
    ports = solution.z.shape[-1]
    if solution.z.ndim > 3:
        raise InputError("this endless array holds several scans; Touchstone holds one")
    if np.ptp(references := port_impedances("z0", z0, ports, float)):
        raise InputError("z0 differs from port to port; Touchstone 1 holds one value, so give one")
    texts = (one_line(text, 1000).encode("ascii", "backslashreplace").decode() for text in comments)
    # Readers act on comments that open with such words as "Port" or "Gamma", so none may.
    wrap = partial(textwrap.wrap, width=99, initial_indent="! > ", subsequent_indent="! >   ")
    head = [line for text in texts for line in wrap(text)]
    element = replace(solution.array, rows=1, count=1)
    names = port_names(element if isinstance(solution, Endless) else solution.array)
    head += [f"! Port[{n}] = {name}" for n, name in enumerate(names, 1)]
    head.append(f"# GHz S RI R {float(references[0])}")
    order = "S11, S21, S12 and S22" if ports == 2 else "S, row by row"
    head.append(f"! Each frequency, then the real and imaginary parts of {order}")
    # A row starts a line, and a line holds four entries. Two ports have a rule of their own.
    width, pair = 4 if ports == 2 else ports, f" %.{DIGITS}g %.{DIGITS}g"
    layout = "".join(pair * min(4, width - first) + "\n" for first in range(0, width, 4))
    path = Path(path if Path(path).suffix else f"{path}.s{ports}p")
    with path.open("w", encoding="ascii") as file:
        file.write("\n".join(head) + "\n")
        for frequency, n in zip(*np.unique(solution.frequencies, return_index=True), strict=True):
            s = scattering(solution.z[n], z0)  # one at a time, for a large array's sake
            file.write(f"{frequency / 1e9:.15g}")
            for row in [s.T.ravel()] if ports == 2 else s:
                file.write(layout % tuple(np.ascontiguousarray(row).view(float).tolist()))


def port_columns(ports: Ports) -> dict[str, Reals]:
    """Three columns for each driven port."""
    impedance, reflection, sources = ports.active_impedance, ports.active_reflection, ports.sources
    columns = {}
    for port in np.flatnonzero(sources.reshape(-1, sources.shape[-1])[0]):
        columns[f"port{port + 1}_resistance_ohm"] = impedance[..., port].real
        columns[f"port{port + 1}_reactance_ohm"] = impedance[..., port].imag
        columns[f"port{port + 1}_reflection_dB"] = decibels(abs(reflection[..., port]) ** 2)
    return columns


def write_impedance(results: Results | Scanned, path: Path) -> None:
    """Write the active impedance and reflection of each driven port, a row for each frequency."""
    driven = results.driven
    columns = {"frequency_Hz": driven.frequencies}
    columns |= port_columns(driven)
    write_table(path, list(columns), np.column_stack(list(columns.values())))


def write_ports(results: Results, path: Path) -> None:
    """Write a row for each driven port at the spot frequency: its place, source and match."""
    spot = results.spot
    (sources,), (impedance,), (x, y) = (
        spot.sources,
        spot.active_impedance,
        spot.array.port_positions.T,
    )
    columns = {
        "frequency_Hz": spot.frequencies,
        "port": np.arange(sources.size) + 1,
        "x_m": x,
        "y_m": y,
        "amplitude_A": abs(sources),
        "phase_deg": np.degrees(np.angle(sources)),
        "resistance_ohm": impedance.real,
        "reactance_ohm": impedance.imag,
        "reflection_dB": decibels(abs(spot.active_reflection[0]) ** 2),
    }
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    write_table(path, list(columns), rows[sources != 0])


def write_pattern(results: Results, path: Path) -> None:
    """Write the complex far field and the gains in the design's planes, a row for each angle."""
    spot, cuts = results.spot, []
    for phi in results.design.pattern_planes:
        angles = cut_angles(spot, phi)
        e_theta, e_phi = (field[0] for field in spot.far_field(np.radians(angles), phi))
        directivity = spot.directivity(np.radians(angles), phi)[0]
        scaled = directivity * spot.radiated_power[0]
        columns: dict[str, ArrayLike] = {
            "frequency_Hz": spot.frequencies,
            "phi_deg": degrees(phi),
            "theta_deg": angles,
            "re_E_theta_V": e_theta.real,
            "im_E_theta_V": e_theta.imag,
            "re_E_phi_V": e_phi.real,
            "im_E_phi_V": e_phi.imag,
            "directivity_dBi": decibels(directivity),
            "gain_dBi": decibels(scaled / spot.accepted_power[0]),
            "realised_gain_dBi": decibels(scaled / spot.available_power[0]),
        }
        cuts.append(np.column_stack(np.broadcast_arrays(*columns.values())))
    write_table(path, list(columns), np.vstack(cuts))


def write_table(path: Path, names: Sequence[str], rows: Reals) -> None:
    """One header and then numbers. No text from a design, which a spreadsheet might evaluate."""
    with path.open("w", encoding="ascii") as file:
        np.savetxt(file, rows + 0.0, f"%.{DIGITS + 3}g", ",", header=",".join(names), comments="")


def heading(
    run: Results | Scanned, transverse: str, about: Iterable[str], notes: Iterable[str]
) -> list[str]:
    """The comments of a Touchstone file, with sentences ``about`` it and cautionary ``notes``."""
    design = run.design
    return [f"Title: {one_line(design.title)}"] * bool(design.title) + [
        f"cbslot {__version__}, {wording.method(f'{design.method} method', transverse)}",
        f"Estimated error of S: {run.error:.2g}",
        *about,
        "Time goes as exp(+jwt). Elements and slots count along +y, and rows along +x.",
        *(f"Warning: {sentence}" for sentence in run.doubts),
        *(f"Caution: {sentence}" for sentence in notes),
    ]


def _touchstone(results: Results, path: Path) -> None:
    comments = heading(results, results.solution.transverse, [], cautions(results))
    write_touchstone(results.solution, path, results.design.reference_impedance, comments)


def write_summary(summary: str, run: Results | Scanned, path: Path) -> None:
    """Write a summary, and under it the run's warnings."""
    lines = [summary, *(f"Warning: {sentence}" for sentence in run.doubts)]
    path.write_text("\n".join(lines) + "\n", "utf-8")


def write_design(run: Results | Scanned, path: Path) -> None:
    """Write the design as it was solved."""
    path.write_text(f"# As solved by cbslot {__version__}\n{run.design.to_toml()}", "utf-8")
