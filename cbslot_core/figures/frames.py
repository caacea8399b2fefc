"""Redrawing one figure for many values, on axes that stay still."""

from collections.abc import Callable, Mapping
from types import FunctionType
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.image import AxesImage
from PIL import Image

from ..geometry.checks import InputError
from .output import snapshot, take

FRAME_DPI = 130  # a little finer than the screen, at some 30 kB a frame


def _frozen(draw: Callable[..., object]) -> Callable[..., object]:
    """Tie ``draw``, and the functions defined beside it, to the global names of this moment.

    A live slider calls it long after later cells have given those names to other things.
    """
    if not isinstance(draw, FunctionType):
        return draw
    names = dict(draw.__globals__)

    def tied(old: FunctionType) -> FunctionType:
        new = FunctionType(old.__code__, names, old.__name__, old.__defaults__, old.__closure__)
        new.__kwdefaults__ = old.__kwdefaults__
        return new

    for key, value in draw.__globals__.items():
        if isinstance(value, FunctionType) and value.__globals__ is draw.__globals__:
            names[key] = tied(value)
    return tied(draw)


def _view(ax: Axes) -> list[tuple[str, tuple[float, float]]]:
    return [(ax.get_xscale(), ax.get_xlim()), (ax.get_yscale(), ax.get_ylim())]


def _words(axis: Axis) -> str:
    ticks = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    return "|".join([axis.get_label_text(), *ticks])


class Frames:
    """Pictures of what ``draw(axes, **values)`` adds to a figure.

    What the figure held before stays in every picture. The values ``start`` settle the layout and
    the limits, and values that would need other limits are refused.
    """

    def __init__(self, draw: Callable[..., object], axes: Any, start: Mapping[str, Any]) -> None:
        first = np.ravel(list(axes.values()) if isinstance(axes, Mapping) else axes)[0]
        if not isinstance(first, Axes):
            raise InputError(f"axes is {axes!r}; give the axes that plt.subplots returned")
        figure = first.figure.canvas.figure
        self.figure, self._draw, self._axes = figure, _frozen(draw), axes
        self._canvas = take(figure, FRAME_DPI)
        self._panels = list(figure.axes)
        self._kept = {child for part in (figure, *figure.axes) for child in part.get_children()}
        self._containers = [list(ax.containers) for ax in self._panels]
        self._redraw(start)
        self._canvas.draw()
        figure.set_layout_engine("none")
        self._views = [_view(ax) for ax in self._panels]
        self._room = [self._lock(ax) for ax in self._panels]
        self._backdrops: dict[tuple[str, ...], Any] = {}
        self.first = self._paint()

    def __call__(self, values: Mapping[str, Any]) -> Image.Image:
        """The picture for these values."""
        for ax in self._panels:
            ax.ignore_existing_data_limits = True
            ax.dataLim.set_points(np.array([[np.inf, np.inf], [-np.inf, -np.inf]]))
        self._redraw(values)
        self._check_still()
        return self._paint()

    def _paint(self) -> Image.Image:
        """Paint over a stored picture of the ticks and labels, which are the slow part."""
        canvas, figure = self._canvas, self.figure
        if not all(ax.axison and ax.name == "rectilinear" for ax in self._panels):
            canvas.draw()
            return snapshot(canvas)
        backdrop = {figure.patch, *self._panels}
        for ax in self._panels:
            backdrop |= {ax.patch, ax.xaxis, ax.yaxis, *ax.spines.values()}
        front = [
            child
            for part in (*self._panels, figure)
            for child in sorted(part.get_children(), key=lambda child: child.get_zorder())
            if child not in backdrop and child.get_visible()
        ]
        words = tuple(_words(axis) for ax in self._panels for axis in (ax.xaxis, ax.yaxis))
        if words not in self._backdrops:
            for child in front:
                child.set_animated(True)  # left out of a draw, but given its room
            images = [child for child in front if isinstance(child, AxesImage)]
            for image in images:  # which axes draw even when they are animated
                image.set_visible(False)
            canvas.draw()
            self._backdrops[words] = canvas.copy_from_bbox(figure.bbox)
            for image in images:
                image.set_visible(True)
        canvas.restore_region(self._backdrops[words])
        for child in front:
            figure.draw_artist(child)
        return snapshot(canvas)

    @staticmethod
    def _lock(ax: Axes) -> list[tuple[float, float]]:
        """Fix the limits. Return the range that data may span where nobody chose them."""
        free = ax.get_autoscalex_on() and ax.name != "polar", ax.get_autoscaley_on()
        spans = [[*ax.get_xlim(), *ax.dataLim.intervalx], [*ax.get_ylim(), *ax.dataLim.intervaly]]
        ax.set_autoscale_on(False)
        room = []
        for automatic, span in zip(free, spans, strict=True):
            ends = [end for end in span if np.isfinite(end)]
            slack = 1e-6 * np.ptp(ends) if automatic else np.inf
            room.append((min(ends) - slack, max(ends) + slack))
        return room

    def _redraw(self, values: Mapping[str, Any]) -> None:
        # Clearing the axes instead would rebuild every tick, which costs more than the drawing.
        for part in (*self._panels, self.figure):
            if hasattr(part, "_colorbar"):  # which replaces its own parts when its norm is touched
                continue
            for child in part.get_children():
                if child not in self._kept and child is not getattr(part, "_suptitle", None):
                    child.remove()
        for ax, containers in zip(self._panels, self._containers, strict=True):
            ax.containers[:] = containers
            ax.set_prop_cycle(None)
        with matplotlib.rc_context({"legend.loc": "upper right"}):  # "best" would hop about
            self._draw(self._axes, **values)
        if self.figure.axes != self._panels:
            raise InputError("draw adds axes; make twin axes and colour bars before explore")

    def _check_still(self) -> None:
        for ax, view, room in zip(self._panels, self._views, self._room, strict=True):
            spans = ax.dataLim.intervalx, ax.dataLim.intervaly
            for key, was, now, fits, span in zip("xy", view, _view(ax), room, spans, strict=True):
                if now != was:
                    raise InputError(
                        f"draw moves the {key} axis; give it one scale and one pair of limits"
                    )
                if span[0] < fits[0] or span[1] > fits[1]:
                    raise InputError(
                        f"{key} runs from {span[0]:.3g} to {span[1]:.3g}, off the axis of the "
                        f"first position; choose limits for all positions with ax.set_{key}lim"
                    )
