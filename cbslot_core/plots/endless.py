"""The plots of an endless array: its match and embedded gain as it scans."""

from collections.abc import Callable
from math import degrees

import numpy as np
from matplotlib.figure import Figure

from ..files import wording
from ..files.findings import middle_port
from ..files.pattern import decibels
from ..files.scan_report import Writer
from ..files.scanning import Scanned, onsets_within
from ..results.driven import describe
from . import disc
from .geometry import geometry
from .report import impedance, smith
from .saving import writer
from .sketch import INK
from .style import COLOURS, complex_legend, plot_complex

GAIN_RANGE_DB = 25
ONSET_STEPS = 161  # frequencies at which the onsets' curves are found
_THETA = "Scan angle θ (°)"


def writers(stem: str) -> dict[str, Writer]:
    """The name of each plot of a run, and the function that writes it."""

    def steered(draw: Callable[..., Figure], run: Scanned) -> Figure:
        figure = draw(run.driven, run.design.match_level)
        ax, scan = figure.axes[0], wording.direction(run.design)
        ax.set_title(f"Endless array, steered to {scan}\n{ax.get_title()}".strip())
        return figure

    plots: dict[str, Callable[[Scanned], Figure]] = {
        "geometry": lambda run: geometry(run.design.array, endless=True),
        "impedance": lambda run: steered(impedance, run),
        "smith": lambda run: steered(smith, run),
        "planes": planes,
        "scan": scan_against_frequency,
        "disc": scan_disc,
    }
    return {f"{stem}_{name}.png": writer(draw) for name, draw in plots.items()}


def planes(run: Scanned) -> Figure:
    """Scan impedance, reflection and embedded gain against θ, at the spot frequency."""
    figure = Figure((9, 8.5), layout="constrained")
    upper, middle, lower = axes = figure.subplots(3, sharex=True)
    port, level, kinds = middle_port(run.spot_driven), run.design.match_level, set()
    for n, cut in enumerate(run.cuts):
        theta, marker = np.degrees(cut.theta), "o" * (cut.theta.size == 1)
        label = f"φ = {degrees(cut.phi):g}°"
        plot_complex(
            upper, theta, cut.scan.ports.active_impedance[0, :, port], label, marker=marker
        )
        style = {"color": upper.lines[-1].get_color(), "marker": marker}
        middle.plot(theta, decibels(cut.scan.worst[0] ** 2), **style)
        lower.plot(theta, decibels(cut.scan.gain[0]), **style)
        for one in cut.onsets[: disc.MOST_ONSETS]:
            kinds.add(shape := "v" if one.kind == "grating lobe" else "X")
            middle.plot(
                degrees(one.theta),
                2 + 2 * (n % 3),
                shape,
                color=style["color"],
                ms=7,
                clip_on=False,
            )
    ideal = decibels(cut.scan.ideal_gain[0])
    lower.plot(theta, ideal, ":", color=INK, lw=1.2, label="4πA cos θ / λ²")
    middle.axhline(level, color=INK, ls=":", lw=1.2, label=f"{level:g} dB")
    for shape, name in (("v", "grating lobe"), ("X", "surface wave")):
        if shape in kinds:
            middle.plot([], [], shape, color=COLOURS["guide"], ms=7, label=name)

    # The impedance can be boundless at an onset, so the scale follows the bulk of the curves.
    parts = np.concatenate([np.ravel(line.get_ydata()) for line in upper.lines])
    low, high = np.percentile(parts, [3, 97])
    bottom, top = upper.get_ylim()
    if high > low:
        upper.set_ylim(max(bottom, 2 * low - high), min(top, 2 * high - low))
    upper.set(title=f"At {describe(run.spot_driven.frequencies)}")
    upper.set_ylabel(f"Scan impedance of port {port + 1} (Ω)")
    floor = max(middle.get_ylim()[0], min(-40, level - 10))
    middle.set(ylabel=disc.REFLECTION, ylim=(floor, 7.5))
    lower.set(xlabel=_THETA, ylabel="Embedded realised gain (dBi)")
    lower.set_ylim(ideal.max() - GAIN_RANGE_DB, ideal.max() + 2)
    beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    complex_legend(upper, **beside)
    for ax in axes[1:]:
        ax.legend(**beside)
    return figure


def scan_against_frequency(run: Scanned) -> Figure:
    """The worst port's active reflection over θ and frequency in each plane, with the onsets."""
    design, angles, phis = run.design, np.array(run.scans.angles), run.scans.planes
    f, level, worst = design.frequencies, design.match_level, run.swept.worst
    if min(f.size, angles.size) == 1:
        return _along_one_axis(run)
    columns = min(len(phis), 3)
    rows = -(-len(phis) // columns)
    figure = Figure((max(2 + 3.4 * columns, 7), 1.2 + 4 * rows), layout="constrained")
    fine, kinds = np.linspace(f[0], f[-1], ONSET_STEPS), set()
    for n, phi in enumerate(phis):
        ax = figure.add_subplot(rows, columns, n + 1)
        image = disc.reflection_map(ax, np.degrees(angles), f / 1e9, worst[:, n], level)
        found = (onsets_within(design.array, one, phi, angles) for one in fine)
        for (kind, *_), theta in disc.onset_curves(found, fine.size).items():
            ax.plot(np.degrees(theta), fine / 1e9, **disc.onset_style(kind))
            kinds.add(kind)
        named = {0.0: ", the H plane", 90.0: ", the E plane"}.get(round(degrees(phi), 6) % 180, "")
        ax.set(title=f"φ = {degrees(phi):g}°{named}", xlabel=_THETA, ylim=f[[0, -1]] / 1e9)
        ax.set_ylabel("Frequency (GHz)" * (n % columns == 0))
    figure.colorbar(image, ax=figure.axes, label=disc.REFLECTION, extend="min")
    figure.legend(handles=disc.legend_entries(kinds, level), loc="outside lower center", ncols=3)
    return figure


def _along_one_axis(run: Scanned) -> Figure:
    """The same as curves, for a design with a single frequency or a single angle."""
    f, angles = run.design.frequencies, np.degrees(run.scans.angles)
    figure = Figure((8, 4.5), layout="constrained")
    ax, x = figure.subplots(), angles if f.size == 1 else f / 1e9
    for n, phi in enumerate(run.scans.planes):
        levels = decibels(run.swept.worst[:, n].ravel() ** 2)
        ax.plot(x, levels, ".-", label=f"φ = {degrees(phi):g}°")
    ax.axhline(run.design.match_level, color=INK, ls=":", lw=1.2)
    ax.set(xlabel=_THETA if f.size == 1 else "Frequency (GHz)", ylabel=disc.REFLECTION)
    ax.set_title(f"At {describe(f)}" if f.size == 1 else f"At θ = {angles[0]:g}°")
    ax.legend()
    return figure


def scan_disc(run: Scanned) -> Figure:
    """The worst port's active reflection and the embedded gain over every scan, with the onsets."""
    design, scan = run.design, run.disc
    figure = Figure((12, 5.9), layout="constrained")
    left, right = axes = figure.subplots(1, 2)
    grid, at = (scan.solution.theta, scan.solution.phi), describe(scan.solution.frequencies)
    image = disc.reflection_map(left, *disc.on_disc(*grid, scan.worst[0]), design.match_level)
    figure.colorbar(image, label=disc.REFLECTION, extend="min", shrink=0.8)
    top = np.ceil(decibels(scan.gain.max()))
    shading = {"shading": "gouraud", "vmin": top - GAIN_RANGE_DB, "vmax": top}
    levels = np.maximum(decibels(scan.gain[0]), top - 2 * GAIN_RANGE_DB)
    image = right.pcolormesh(*disc.on_disc(*grid, levels), **shading)
    figure.colorbar(image, label="Realised gain (dBi)", extend="min", shrink=0.8)
    disc.frame(left, f"The match as the beam scans, {at}", design.scan)
    disc.frame(right, f"The embedded element's pattern, {at}")
    kinds = disc.draw_onsets(axes, design.array, design.spot_frequency)
    handles = disc.legend_entries(kinds, design.match_level, True)
    figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return figure
