"""One look for every plot: a colour for each method, real parts solid, imaginary parts dashed."""

from collections.abc import Mapping
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

#: Okabe and Ito's palette, which colour-blind readers can tell apart, and a grey.
COLOURS = {
    "two-basis": "#0072B2",
    "converged": "#D55E00",
    "full wave": "#000000",
    "problem a": "#009E73",
    "problem b": "#CC79A7",
    "untruncated": "#E69F00",
    "theory": "#56B4E9",
    "guide": "#808080",
}
# Curves that belong to no method take these, so that they are not mistaken for one.
_OTHERS = ["#332288", "#DDAA33", "#44AA99", "#882255", "#999933", "#6699CC"]
_MARKERS = 50  # as many as a curve can carry and still show between them

STYLE: dict[str, Any] = {
    "figure.figsize": (6.6, 3.6),
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "font.size": 10.5,
    "axes.titlesize": "medium",
    "axes.prop_cycle": cycler(color=_OTHERS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0.0,
    "grid.color": "#e4e4e4",
    "lines.linewidth": 1.7,
    "lines.markersize": 4.5,
    "legend.fontsize": 9.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "#dddddd",
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Give every later matplotlib figure the book's style."""
    matplotlib.style.use(STYLE)


def plot_complex(
    ax: Axes, x: ArrayLike, values: ArrayLike, label: str | None = None, **line: Any
) -> None:
    """Plot the real part solid and the imaginary part dashed, in one colour.

    Parameters
    ----------
    ax : where to draw.
    x, values : the abscissa and the complex ordinate.
    label : the pair's entry in the legend. A key of ``COLOURS`` also sets its colour.
    line : passed to ``ax.plot``.
    """
    if label in COLOURS:
        line.setdefault("color", COLOURS[label])
    (real,) = ax.plot(x, np.real(np.asarray(values)), label=label, **line)
    ax.plot(x, np.imag(np.asarray(values)), **{**line, "color": real.get_color(), "ls": "--"})


def complex_legend(ax: Axes, **legend: Any) -> None:
    """Add a legend that also says which line is the real part and which the imaginary."""
    handles, labels = ax.get_legend_handles_labels()
    dots = "full wave" in labels
    parts = [
        Line2D([], [], color=COLOURS["guide"], ls=ls, marker="o" * dots, ms=3.5, mfc=face)
        for ls, face in (("-", COLOURS["guide"]), ("--", "white"))
    ]
    ax.legend([*handles, *parts], [*labels, "real", "imaginary"], **{"handlelength": 2.6, **legend})


def plot_impedance(
    ax: Axes,
    f_over_f0: ArrayLike,
    curves: Mapping[str, ArrayLike],
    full_wave: tuple[ArrayLike, ArrayLike] | None = None,
    colours: Mapping[str, str] | None = None,
) -> None:
    """Plot impedances against frequency, with labelled axes and a legend.

    Parameters
    ----------
    ax : where to draw.
    f_over_f0 : the curves' frequencies, in units of f0.
    curves : complex impedances in ohms, by label. A key of ``COLOURS`` brings its colour.
    full_wave : frequencies and impedances to mark with dots, filled for the real part.
    colours : colours for other labels.
    """
    for label, z in curves.items():
        colour = {**COLOURS, **(colours or {})}.get(label)
        plot_complex(ax, f_over_f0, z, label, color=colour)
    if full_wave is not None:
        step = max(1, np.size(full_wave[0]) // _MARKERS)
        f, marked = (np.asarray(column)[::step] for column in full_wave)
        dots: dict[str, Any] = {"color": COLOURS["full wave"], "ms": 3.5, "mew": 0.8}
        ax.plot(f, marked.real, "o", label="full wave", **dots)
        ax.plot(f, marked.imag, "o", mfc="white", **dots)
    ax.set(xlabel="Frequency $f/f_0$", ylabel="Impedance (Ω)")
    if ax.get_autoscaley_on():  # headroom, so that the legend covers no curve
        ax.update_datalim([(ax.dataLim.x0, ax.dataLim.y1 + 0.17 * ax.dataLim.height)])
        ax.autoscale_view()
    entries = len(ax.get_legend_handles_labels()[1]) + 2
    complex_legend(ax, ncols=-(-entries // 2), loc="upper right")
