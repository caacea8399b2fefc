"""Maps over the directions of a hemisphere, in u = sin θ cos φ and v = sin θ sin φ."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke

from ..files.pattern import decibels
from ..geometry import SlotArray
from ..geometry.checks import Reals
from ..results.endless import Onset, onsets
from .sketch import INK

MOST_ONSETS = 40  # in one plane; more would hide the map
REFLECTION = "Active reflection (dB)"
_HALO = [withStroke(linewidth=2.8, foreground="white")]
_LOBE: dict[str, Any] = {"color": INK, "ls": "-", "lw": 1.2, "path_effects": _HALO}
_WAVE: dict[str, Any] = {"color": "#0072B2", "ls": "--", "lw": 1.4, "path_effects": _HALO}
MATCH: dict[str, Any] = {"color": "#00e5c0", "lw": 1.3}


def reflection_map(ax: Axes, x: Reals, y: Reals, size: Reals, level: float) -> ScalarMappable:
    """Shade the ``size`` of a reflection on a grid, with a contour where it is ``level`` dB."""
    values = decibels(size**2)
    ax.grid(False)
    image = ax.pcolormesh(
        x, y, values, shading="gouraud", cmap="inferno", vmin=min(-30, level - 10), vmax=0
    )
    if values.min() < level < values.max():
        line = {"colors": MATCH["color"], "linewidths": MATCH["lw"], "linestyles": "-"}
        ax.contour(x, y, values, [level], **line)
    return image


def on_disc(theta: Reals, phi: Reals, values: Reals) -> tuple[Reals, Reals, Reals]:
    """The u, v and values of a grid of θ by φ, with its first φ repeated to close it."""
    theta, phi, values = (np.c_[one, one[:, 0]] for one in np.broadcast_arrays(theta, phi, values))
    return np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), values


def frame(ax: Axes, title: str, scan: tuple[float, float] | None = None) -> None:
    """Axes for the unit disc, with rings of θ, and a cross at the ``scan``."""
    for angle in (30, 60):
        radius = np.sin(np.radians(angle))
        ax.add_patch(Circle((0, 0), radius, fc="none", ec="white", lw=0.5, alpha=0.7))
        place = radius * np.sin(0.45), -radius * np.cos(0.45)
        style = {"ha": "center", "va": "center", "fontsize": "x-small", "path_effects": _HALO}
        ax.text(*place, f"{angle}°", **style)  # type: ignore[arg-type]
    ax.add_patch(Circle((0, 0), 1, fc="none", ec=INK, lw=0.8))
    if scan:
        u, v = np.sin(scan[0]) * np.array([np.cos(scan[1]), np.sin(scan[1])])
        ax.plot(u, v, "+", color=INK, ms=8, path_effects=_HALO)
    ax.set(xlim=(-1.02, 1.02), ylim=(-1.02, 1.02), aspect="equal", title=title)
    ax.set(xlabel="u = sin θ cos φ (along the slots)", ylabel="v = sin θ sin φ")
    ax.locator_params(nbins=5)
    ax.grid(False)


def onset_curves(rows: Iterable[list[Onset]], size: int) -> dict[tuple[Any, ...], Reals]:
    """Join the onsets at ``size`` steps of something into curves of θ, NaN where they are not.

    The first item of each key is the kind. A lobe that is there at broadside has no onset to draw.
    """
    curves: dict[tuple[Any, ...], Reals] = {}
    for step, row in enumerate(rows):
        if len(row) > MOST_ONSETS:
            return {}
        for one in (one for one in row if one.theta):
            same = [other.theta for other in row if other[1:] == one[1:]]
            key = one.kind, one.order, len(same), same.index(one.theta)
            curves.setdefault(key, np.full(size, np.nan))[step] = one.theta
    return curves


def onset_style(kind: str) -> dict[str, Any]:
    """The line for a grating lobe, or for a surface wave."""
    return _LOBE if kind == "grating lobe" else _WAVE


def draw_onsets(axes: Iterable[Axes], array: SlotArray, frequency: float) -> set[str]:
    """Draw on discs where grating lobes and blindness set in, and give the kinds drawn."""
    phi = np.linspace(0, 2 * np.pi, 361)
    curves = onset_curves((onsets(array, frequency, one) for one in phi), phi.size)
    for ax in axes:
        for (kind, *_), theta in curves.items():
            ax.plot(np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), **onset_style(kind))
    return {key[0] for key in curves}


def legend_entries(kinds: set[str], level: float | None, cross: bool = False) -> list[Line2D]:
    """For the contour of the match, the onsets that were drawn, and the cross."""
    lines = [] if level is None else [Line2D([], [], label=f"{level:g} dB", **MATCH)]
    if "grating lobe" in kinds:
        lines.append(Line2D([], [], label="a grating lobe sets in", **_LOBE))
    if waves := sorted(kinds - {"grating lobe"}):
        lines.append(Line2D([], [], label=f"{', '.join(waves[:4])} can blind it", **_WAVE))
    return lines + [Line2D([], [], color=INK, marker="+", ls="", label="the drive's scan")] * cross
