"""One design with one of its numbers varied, and the figures by which the variants are compared."""

import hashlib
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from math import degrees, isnan, nan
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..geometry.checks import Complexes, InputError, Reals
from . import scan_report
from .analysis import Results, analyse
from .design import Design, build
from .element import in_the_files_terms
from .export import write_table
from .findings import budget, middle_port, resonances, worst_reflection
from .key import Key
from .pattern import decibels
from .scanning import Scanned
from .summary import lossy_match, peak_gains
from .text import fold, one_line

MAX_VALUES = 200


def vary(
    document: dict[str, Any],
    key: Key,
    texts: Sequence[str],
    steps: int | None = None,
    method: str | None = None,
) -> dict[float, Design]:
    """The design for each value of a key, all checked before any is solved.

    Each is read afresh from the parsed file, so a default that follows the key, as the pitch does
    the cavity's width, still follows it.

    Parameters
    ----------
    texts : the values with their units, or with ``steps`` the two ends of that many even values.
    method : replaces the file's. If neither names one, all the values get one that suits them all.
    """
    f0 = build(document).reference_frequency
    values = {key.read(text, f0): text for text in texts}
    if (steps or len(values)) > MAX_VALUES:
        raise InputError(f"a sweep takes up to {MAX_VALUES} values, not {steps or len(values)}")
    if steps is not None:
        if len(texts) != 2 or len(values) != 2 or steps < 2:
            raise InputError("--steps needs two different values, the ends, and must be 2 or more")
        ends = np.array(list(values))
        spread = np.linspace(ends[0], ends[1], steps)
        spread[abs(spread) < 1e-12 * abs(ends).max()] = 0
        values = {key.read(text := key.label(value, 12), f0): text for value in spread}
    designs = {}
    for value in sorted(values):
        changed = key.put(document, values[value])
        with _naming(key, value):
            designs[value] = build(changed)
    if not method and "method" not in map(fold, document):
        method = "converged" if any(d.method == "converged" for d in designs.values()) else None
    for value, design in designs.items():
        with _naming(key, value):
            designs[value] = replace(design, method=method or design.method)
            designs[value].check_method()
    return designs


@contextmanager
def _naming(key: Key, value: float) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = in_the_files_terms(str(error))
        raise InputError(f"with {key} = {key.label(value)}: {message}") from None


@dataclass(frozen=True, eq=False)
class Variant:
    """What is kept of one value's solve.

    Attributes
    ----------
    value : the key's, in SI units.
    port, impedance : the middle driven port's index, and its active impedance, (F,), Ω.
    reflection : the largest active reflection of any driven port, (F,).
    figures : the summary's columns, by heading.
    doubts, lossy : the solver's warnings, and the summary's caution of a match that is mostly loss.
    missed : where the sweep is known to pass over a resonance, Hz.
    """

    value: float
    design: Design
    port: int
    impedance: Complexes
    reflection: Reals
    figures: dict[str, str]
    doubts: tuple[str, ...]
    lossy: tuple[str, ...]
    missed: tuple[float, ...]


Writer = Callable[[Sequence[Variant], Path], None]


def measure(value: float, design: Design) -> Variant:
    """Solve one variant."""
    results = Scanned(design) if design.endless else analyse(design)
    driven, f = results.driven, design.frequencies
    port, worst = middle_port(driven), worst_reflection(driven)
    impedance = driven.active_impedance[:, port]
    centre = design.spot_frequency
    low, high = min(
        results.bands, key=lambda b: max(b[0] - centre, centre - b[1]), default=(nan,) * 2
    )
    best = np.where((f < low) | (f > high), np.inf, worst).argmin()
    found = [one.frequency for one in resonances(f, impedance)]
    nearest = min(found, key=lambda one: abs(one - centre), default=nan)
    numbers = {
        "resonance\nGHz": (nearest / 1e9, ".5g"),
        "best match\ndB": (float(decibels(worst[best] ** 2)), ".1f"),
        "at\nGHz": (f[best] / 1e9, ".5g"),
        "band from\nGHz": (low / 1e9, ".5g"),
        "to\nGHz": (high / 1e9, ".5g"),
        **(_scanning(results) if isinstance(results, Scanned) else _radiating(results)),
        "error\nin S": (results.error, ".2g"),
    }
    figures = {name: "-" if isnan(x) else f"{x:z{form}}" for name, (x, form) in numbers.items()}
    lossy = (
        scan_report.lossy_match(results) if isinstance(results, Scanned) else lossy_match(results)
    )
    notes = results.doubts, tuple(lossy), tuple(miss.frequency for miss in results.misses)
    return Variant(value, design, port, impedance, worst, figures, *notes)


def _radiating(results: Results) -> dict[str, tuple[float, str]]:
    spot, beam, shares = results.spot, results.beam, budget(results.spot)
    guided = {"guided\n%": (100 * shares["guided"], ".1f")} if spot.array.cover else {}
    return {
        "total eff.\n%": (100 * shares["radiated"], ".1f"),
        **guided,
        "realised\ngain dBi": (peak_gains(spot, beam)[1], ".2f"),
        "theta\ndeg": (degrees(beam.theta), ".1f"),
        "side lobe\ndB": (float(decibels(beam.side_lobe)), ".1f"),
    }


def _scanning(run: Scanned) -> dict[str, tuple[float, str]]:
    numbers = {"in beam\n%": (100 * run.shares["beam"], ".1f")}
    for n, cut in enumerate(run.cuts, 1):
        first = cut.theta[abs(cut.theta).argmin()]
        ends = (b for a, b in cut.matched(run.design.match_level) if a <= first <= b)
        numbers[f"plane {n}\nto deg"] = (degrees(next(ends, nan)), ".1f")
    return numbers


def doubts(key: Key, variants: Sequence[Variant]) -> Iterator[str]:
    """The solver's warnings, each with the value that it is about."""
    for one in variants:
        yield from (f"With {key} = {key.label(one.value)}: {text}" for text in one.doubts)


def compare(key: Key, variants: Sequence[Variant]) -> str:
    """A table with a row for each value, and under it any cautions."""
    name, size = key.unit()
    columns = [[str(key), name, *(f"{one.value / size:z.6g}" for one in variants)]]
    for heading in variants[0].figures:
        columns.append([*heading.split("\n"), *(one.figures[heading] for one in variants)])
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    design = variants[0].design
    spots = {f"{one.design.spot_frequency / 1e9:.5g} GHz" for one in variants}
    spot = spots.pop() if len(spots) == 1 else "the pattern's frequency"
    lines = [title] if (title := one_line(design.title)) else []
    lines += ["  ".join(row) for row in zip(*padded, strict=True)]
    what = "scan" if design.endless else "pattern"
    lines.append(f"Efficiency and {what} are at {spot}; resonance and band are the nearest to it.")
    if design.endless:
        planes = ", ".join(f"{degrees(phi):g}" for phi in design.endless.planes)
        lines.append(
            f"The planes are phi = {planes} deg, each with the theta where the match ends."
        )
    for one in variants:
        lines += [f"Caution, with {key.label(one.value)}: {text}" for text in one.lossy]
    if coarse := [one for one in variants if one.missed]:
        missed = [frequency / 1e9 for one in coarse for frequency in one.missed]
        span = " to ".join(dict.fromkeys(f"{f:.5g}" for f in (min(missed), max(missed))))
        which = ", ".join(key.label(one.value) for one in coarse)
        lines += textwrap.wrap(
            f"Caution: the frequencies are too coarse, and pass over a resonance near {span} GHz, "
            f"with {'every value' if len(coarse) == len(variants) else which}. Add points there.",
            100,
        )
    return "\n".join(lines)


def as_solved(design: Design, key: Key, designs: dict[float, Design]) -> str:
    """The design that was varied, under a comment by which the same sweep is known again."""
    checksum = hashlib.sha256("".join(one.to_toml() for one in designs.values()).encode())
    values = ", ".join(key.label(value, 12) for value in designs)
    return (
        f"# As swept by cbslot {__version__}, with {key} = {values}\n"
        f"# Checksum of those designs: {checksum.hexdigest()[:16]}\n{design.to_toml()}"
    )


def writers(key: Key, stem: str, solved: str) -> dict[str, Writer]:
    """The name of each file of a sweep but the plot, and the function that writes it."""

    def summary(variants: Sequence[Variant], path: Path) -> None:
        lines = [compare(key, variants), *(f"Warning: {text}" for text in doubts(key, variants))]
        path.write_text("\n".join(lines) + "\n", "utf-8")

    def copy(_: Sequence[Variant], path: Path) -> None:
        path.write_text(solved, "utf-8")

    return {
        f"{stem}.csv": partial(write_curves, key),
        f"{stem}_summary.txt": summary,
        f"{stem}_solved.toml": copy,
    }


def write_curves(key: Key, variants: Sequence[Variant], path: Path) -> None:
    """Write what is plotted, with a row for each value and frequency."""
    unit, size = key.unit(in_table=True)
    names = [
        f"{key}.{unit}".rstrip(".").replace(".", "_").replace("/", "_per_"),
        "frequency_Hz",
        "port",
    ]
    names += ["resistance_ohm", "reactance_ohm", "worst_reflection_dB"]
    blocks = []
    for one in variants:
        z, level = one.impedance, decibels(one.reflection**2)
        columns = (one.value / size, one.design.frequencies, one.port + 1, z.real, z.imag, level)
        blocks.append(np.column_stack(np.broadcast_arrays(*columns)))
    write_table(path, names, np.vstack(blocks))
