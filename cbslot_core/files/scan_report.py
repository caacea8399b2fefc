"""The summary and the tables of an endless design."""

from collections.abc import Callable, Iterator
from math import degrees
from pathlib import Path

import numpy as np

from ..regions import wavenumber
from ..results.driven import describe
from . import export, wording
from .design import Design
from .findings import matched_bands
from .pattern import decibels
from .scanning import Cut, Scan, Scanned
from .wording import fixed, ghz

ONSETS_LISTED = 4  # in each plane
RANGES_LISTED = 3
BLIND = 0.9  # of the reflection

Writer = Callable[[Scanned, Path], None]


def summarise(run: Scanned) -> str:
    """The summary. All but its title is ASCII."""
    design, spot = run.design, ghz(run.design.spot_frequency)
    array, angles = design.array, np.degrees(run.scans.angles)
    per_metre = wavenumber(design.spot_frequency) * array.eps_r_above**0.5 / (2 * np.pi)
    cell = np.array([array.row_period, array.period])
    span = " to ".join(dict.fromkeys(f"{angle:.6g}" for angle in angles[[0, -1]]))
    planes = ", ".join(f"{degrees(phi):g}" for phi in run.scans.planes)
    level = f"at {spot}, with every driven port below {design.match_level:g} dB"
    gain, ideal = (fixed(decibels(one[0]), 2) for one in (run.spot.gain, run.spot.ideal_gain))
    rows = {
        "Endless array": [
            "cell {:.4g} by {:.4g} mm along x and y".format(*1e3 * cell)
            + ", {:.3g} by {:.3g} wavelengths".format(*per_metre * cell)
            + f" at {spot}"
        ],
        "Ports": [f"{array.ports} an element, {run.driven.sources.any(0).sum()} driven"],
        "Sweep": [describe(design.frequencies), f"theta = {span} deg, at phi = {planes} deg"],
        "Method": [wording.method("converged", run.spot.solution.transverse)],
        "Surface waves": wording.surface_waves(design),
        "Scan range": [level, *(_range(cut, design.match_level) for cut in run.cuts)],
        "Onsets": [f"at {spot}", *(line for cut in run.cuts for line in _onsets(cut))],
        "Band, all scans": [_band(run)],
        "Steered to": [f"{wording.direction(design)}, for the rows below"],
        "Matched band": wording.match(design, run.driven, run.bands),
        "Resonances": wording.resonances(run.driven),
        "Active impedance": wording.impedances(run.spot_driven),
        "Efficiency": _efficiency(run),
        "Embedded gain": [f"{gain} dBi realised; a perfect cell has {ideal} dBi"],
        "Estimated error": [
            f"{run.error:.2g} in S at {ghz(run.error_frequency)}, the worst of a sample of scans",
            wording.against(run.spot.solution.transverse),
        ],
    }
    return wording.table(design.title, rows, cautions(run))


def cautions(run: Scanned) -> list[str]:
    """Sentences on what the results, though right, would lead a reader to believe wrongly."""
    return [*lossy_match(run), *wording.coarse_sweep(run.misses)]


def lossy_match(run: Scanned) -> Iterator[str]:
    """A sentence, if the spot is matched and most of what the ports take misses the beam."""
    shares, matched = run.shares, run.spot.worst[0] <= 10 ** (run.design.match_level / 20)
    if matched and shares["beam"] < wording.MOSTLY * (1 - shares["reflected"]):
        yield (
            f"The match at {ghz(run.design.spot_frequency)} misleads: only {shares['beam']:.1%} of "
            "the available power goes into the main beam."
        )


def _plane(cut: Cut) -> str:
    return f"phi = {degrees(cut.phi):g} deg"


def _range(cut: Cut, level: float) -> str:
    found = cut.matched(level)
    found = found[np.argsort(abs(found).min(1) * (found.prod(1) > 0))]  # from broadside outwards
    spans = [f"{fixed(degrees(a))} to {fixed(degrees(b))}" for a, b in found[:RANGES_LISTED]]
    more = f" and {len(found) - RANGES_LISTED} more" * (len(found) > RANGES_LISTED)
    return f"{_plane(cut)}: " + (f"theta = {', '.join(spans)} deg{more}" if spans else "none")


def _onsets(cut: Cut) -> Iterator[str]:
    # Mirrored Floquet waves set in together.
    distinct = {(round(one.theta, 9), one.kind): one for one in cut.onsets}
    for theta, kind, _ in list(distinct.values())[:ONSETS_LISTED]:
        where = f"theta = {fixed(degrees(theta), 2)} deg"
        if kind == "grating lobe":
            yield f"{_plane(cut)}: grating lobe " + (f"from {where}" if theta else "at broadside")
        else:
            there = cut.scan.worst[0, abs(cut.theta - theta).argmin()]
            effect = "blind" if there > BLIND else "not blind"
            level = fixed(decibels(there**2))
            yield f"{_plane(cut)}: {kind} wave at {where}, {effect} (reflection {level} dB)"
    if len(distinct) > ONSETS_LISTED:
        yield f"{_plane(cut)}: and {len(distinct) - ONSETS_LISTED} more"
    if not distinct:
        yield f"{_plane(cut)}: none within the scans"


def _band(run: Scanned) -> str:
    """The widest band that holds at every scan, or else how far from broadside one does."""
    f, level = run.design.frequencies, run.design.match_level
    angles, worst = abs(np.array(run.scans.angles)), run.swept.worst.max(1)
    for reach in np.unique(angles)[::-1]:
        bands = matched_bands(f, worst[:, angles <= reach].max(1), 10 ** (level / 20))
        if bands.size:
            widest = wording.band(f, *bands[np.ptp(bands, axis=1).argmax()])
            if reach == angles.max():
                return widest
            return f"none; out to theta = {degrees(reach):.4g} deg it is {widest}"
    return "none"


def _efficiency(run: Scanned) -> Iterator[str]:
    design, shares = run.design, run.shares
    array, (theta, phi) = design.array, design.scan
    lossy = array.cavity and not array.cavity.lossless
    causes = ["lost"] * bool(lossy or any(layer.loss_tangent for layer in array.cover))
    causes += ["radiated downwards"] * (array.cavity is None)
    # If any Floquet wave but the beam is visible, one of the four nearest is.
    k = wavenumber(design.spot_frequency) * array.eps_r_above**0.5
    steps = np.diag(2 * np.pi / np.array([array.row_period, array.period]))
    beam = k * np.sin(theta) * np.array([np.cos(phi), np.sin(phi)])
    lobes = bool(np.linalg.norm(beam + np.r_[steps, -steps], axis=1).min() < k)
    causes += ["in grating lobes"] * lobes
    fates = {name: wording.FATES[name] for name in ("reflected", "coupled")}
    fates["rest"] = " or ".join(causes) or wording.FATES["imbalance"]
    spot = ghz(design.spot_frequency)
    yield f"{shares['beam']:z.1%} of the available power is in the main beam at {spot}"
    yield from wording.the_rest(shares, fates)


def writers(design: Design, stem: str, touchstone: bool = True) -> dict[str, Writer]:
    """The name of each file of a run but the plots, and the function that writes it."""
    files: dict[str, Writer] = {f"{stem}.s{design.array.ports}p": _touchstone} if touchstone else {}
    return files | {
        f"{stem}_impedance.csv": export.write_impedance,
        f"{stem}_scan.csv": lambda run, path: write_scans(run.swept, path),
        f"{stem}_disc.csv": lambda run, path: write_scans(run.disc, path),
        f"{stem}_onsets.csv": write_onsets,
        f"{stem}_summary.txt": lambda run, path: export.write_summary(summarise(run), run, path),
        f"{stem}_solved.toml": export.write_design,
    }


def write_scans(scan: Scan, path: Path) -> None:
    """Write a row for each frequency and scan, with each driven port's impedance and reflection."""
    solution = scan.solution
    columns = {
        "frequency_Hz": solution.frequencies[:, None, None],
        "phi_deg": np.degrees(solution.phi),
        "theta_deg": np.degrees(solution.theta),
        **export.port_columns(scan.ports),
        "embedded_gain_dBi": decibels(scan.gain),
    }
    rows = np.stack(np.broadcast_arrays(*columns.values()), -1).reshape(-1, len(columns))
    export.write_table(path, list(columns), rows)


def write_onsets(run: Scanned, path: Path) -> None:
    """Write each plane's onsets at the spot frequency, with the order of the Floquet wave."""
    lines = ["frequency_Hz,phi_deg,theta_deg,kind,order_x,order_y"]
    for cut in run.cuts:
        for theta, kind, (m, n) in cut.onsets:
            angles = f"{degrees(cut.phi):.12g},{degrees(theta):.12g}"
            lines.append(f"{run.design.spot_frequency:.15g},{angles},{kind},{m},{n}")
    path.write_text("\n".join(lines) + "\n", "ascii")


def _touchstone(run: Scanned, path: Path) -> None:
    design, solution = run.design, run.steered.solution
    about = [
        f"One element of an endless array, steered to {wording.direction(design)}.",
        "S holds at that scan only. Its transpose is that of the opposite scan.",
    ]
    comments = export.heading(run, solution.transverse, about, cautions(run))
    export.write_touchstone(solution, path, design.reference_impedance, comments)
