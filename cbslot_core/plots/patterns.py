"""The far field of a driven array: cuts through its beam, and maps of the hemisphere."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from ..files.hemisphere import Sample
from ..files.pattern import Peak, cut_angles, decibels, find_peak, lobe_width, ludwig3, spherical
from ..geometry.checks import Reals
from ..results.solution import Driven, describe

RANGES_DB = (50, 70)  # of a pattern, and of one with many lobes, which fall further
LOBES_SHOWN = 60  # a cut with more gets a close view of its main beam
MAP_RANGE_DB = 40
MAPS = 4  # frequencies that are drawn


def pattern(spot: Driven, peak: Peak | None = None) -> Figure:
    """Two cuts through the beam, across the slots and along them, for a drive at one frequency."""
    peak = peak or find_peak(spot)
    x, y = np.cos(peak.across) * np.sin(peak.along), np.sin(peak.across)
    z = np.cos(peak.across) * np.cos(peak.along)
    # Each cut is the great circle through the peak and an axis, tilted about that axis.
    side = 1 if z >= 0 else -1
    about_y, about_x = np.arctan2(side * x, side * z), np.arctan2(y, z)
    fine = max(cut_angles(spot, 0), cut_angles(spot, np.pi / 2), key=len)
    across = np.radians(cut_angles(spot, np.pi / 2) if abs(about_y) < 1e-4 else fine)
    along = np.radians(fine[abs(fine) <= 90])

    def across_the_slots(angles: Reals) -> tuple[Reals, Reals]:
        return spherical(angles, about_y)

    def along_the_slots(angles: Reals) -> tuple[Reals, Reals]:
        u, v = np.sin(angles), np.cos(angles) * np.sin(about_x)
        return np.arctan2(np.hypot(u, v), np.cos(angles) * np.cos(about_x)), np.arctan2(v, u)

    heading, label = "Across the slots (φ = 90°)", "θ, towards +y (°)"
    if abs(about_y) >= 1e-4:
        heading = f"Across the slots, through the peak ({_degrees(about_y)} in the xz plane)"
        label = "Angle out of the xz plane, towards +y (°)"
    planes = [
        (heading, label, across, across_the_slots, np.arctan2(y, side * np.hypot(x, z)), np.pi / 2),
        (
            f"Along the slots, through the peak ({_degrees(about_x)} in the yz plane)",
            "Angle out of the yz plane, towards +x (°)",
            *(along, along_the_slots, np.arcsin(x), 0),
        ),
    ]
    cuts = []
    for heading, label, angles, direction, centre, phi in planes:
        lobe = lobe_width(spot, phi)
        dense = np.pi / lobe > LOBES_SHOWN  # its sidelobes are too close for several curves
        cuts.append((heading, label, angles, direction(angles), dense))
        if dense:
            close = centre + np.linspace(-6, 6, 401) * lobe / max(abs(np.cos(centre)), lobe**0.5)
            close = close[np.cos(close) * np.cos(centre) >= 0]
            cuts.append(("The main beam, close up", label, close, direction(close), False))

    figure = Figure((9, 0.8 + 2.8 * len(cuts)), layout="constrained")
    top = 5 * np.ceil(decibels(peak.directivity) / 5 + 0.2)
    bottom = top - RANGES_DB[len(cuts) > 2]
    for ax, (title, label, angles, way, dense) in zip(
        figure.subplots(len(cuts)), cuts, strict=True
    ):
        _cut(ax, spot, np.degrees(angles), way, dense, bottom)
        ax.set(title=title, xlabel=label, ylabel="Level (dBi)", ylim=(bottom, top))
        if np.ptp(angles) > 3:
            ax.xaxis.set_major_locator(MultipleLocator(30))
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), title=describe(spot.frequencies))
    return figure


def _degrees(angle: float) -> str:
    return f"θ = {np.degrees(angle):z.2f}°"


def _cut(
    ax: Axes, spot: Driven, angles: Reals, way: tuple[Reals, Reals], dense: bool, bottom: float
) -> None:
    directivity = spot.directivity(*way)[0]
    ax.plot(angles, decibels(directivity), label="directivity", lw=0.5 if dense else None)
    if dense:
        return
    gain = directivity * spot.radiated_power / spot.accepted_power
    realised = directivity * spot.radiated_power / spot.available_power
    ax.plot(angles, decibels(gain), "--", label="gain")
    ax.plot(angles, decibels(realised), ":", label="realised gain")
    e_theta, e_phi = spot.far_field(*way)
    co, cross = abs(np.array(ludwig3(e_theta[0], e_phi[0], *way))) ** 2
    part = decibels(realised * cross / np.maximum(co + cross, np.finfo(float).tiny))
    if part.max() > bottom:
        ax.plot(angles, part, "-.", lw=1.2, label="its cross-polar part")


def hemisphere(samples: Sequence[Sample]) -> Figure:
    """Co- and cross-polar realised gain seen from +z, at a few of the frequencies."""
    chosen = np.unique(np.linspace(0, len(samples) - 1, MAPS).round().astype(int))
    figure = Figure((8.6, 0.9 + 3.5 * chosen.size), layout="constrained")
    axes = figure.subplots(chosen.size, 2, squeeze=False, subplot_kw={"projection": "polar"})
    for row, one in zip(axes, (samples[n] for n in chosen), strict=True):
        upper = one.theta[:, 0] <= 90
        levels = [decibels(one.to_gain * abs(field) ** 2)[upper] for field in one.polarised()]
        top = 5 * np.ceil(np.max(levels) / 5)
        for ax, level, name in zip(row, levels, ("Co-polar", "Cross-polar"), strict=True):
            shading = {"vmin": top - MAP_RANGE_DB, "vmax": top, "shading": "nearest"}
            ax.grid(False)
            image = ax.pcolormesh(np.radians(one.phi), one.theta[upper, 0], level, **shading)
            ax.set(ylim=(0, 90), title=f"{name}, {describe(one.driven.frequencies)}")
            ax.set_thetagrids([0, 90, 180, 270], ["+x", "+y", "−x", "−y"])
            box = {"fc": "white", "ec": "none", "alpha": 0.75, "pad": 1}
            ax.set_rgrids([30, 60], ["θ = 30°", "60°"], angle=-20, fontsize="small", bbox=box)
            ax.grid(color="white", lw=0.5, alpha=0.6)
            ax.set_axisbelow(False)
        figure.colorbar(image, ax=row, label="Realised gain (dBi)", shrink=0.85, extend="min")
    return figure
