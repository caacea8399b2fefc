"""A pen for line drawings, in the plane or in oblique projection."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Polygon
from numpy.typing import ArrayLike

from ..geometry.checks import Reals

INK, FAINT, METAL, FILLING, FEED = "#222222", "#8a8f96", "#c9ced6", "#f3dfae", "#b2182b"
COVER = "#bfe0ee"
#: Where unit steps along x, y and z land on the page. Both solid views are right-handed.
FLAT = ((1, 0), (0, 1))
ALONG_X = ((1, 0), (0.55, 0.5), (0, 1))
ALONG_Y = ((-0.4, -0.5), (1, 0), (0, 1))


class Sketch:
    """Draws on ``ax``. Points are in the model's coordinates, and shifts in printer's points."""

    def __init__(self, ax: Axes, view: ArrayLike = FLAT) -> None:
        self.ax, self.view, self._layer = ax, np.array(view, float), 0.0
        ax.set_aspect("equal")
        ax.set_axis_off()
        ax.margins(0.03)

    def _place(self, points: ArrayLike) -> Reals:
        page = np.asarray(points, float) @ self.view
        self.ax.update_datalim(page.reshape(-1, 2))
        self.ax.autoscale_view()
        self._layer += 1e-3  # what is drawn later lies on top
        return page

    def face(self, corners: ArrayLike, colour: Any, edge: str = INK, **style: Any) -> None:
        """A filled polygon."""
        style = {"fc": colour, "ec": edge, "lw": 0.8, "joinstyle": "round", **style}
        self.ax.add_patch(Polygon(self._place(corners), zorder=self._layer, **style))

    def plate(self, x: ArrayLike, y: ArrayLike, colour: Any, z: float = 0.0, **style: Any) -> None:
        """A level rectangle that spans the ranges ``x`` and ``y``."""
        (x0, x1), (y0, y1) = np.asarray(x), np.asarray(y)
        corners = np.array([(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)])
        self.face(corners[:, : len(self.view)], colour, **style)

    def line(self, points: ArrayLike, colour: str = INK, **style: Any) -> None:
        """A line through the points."""
        page = self._place(points)
        self.ax.plot(*page.T, color=colour, zorder=self._layer, **{"lw": 0.8, **style})

    def arrow(
        self, tail: ArrayLike, head: ArrayLike, colour: str = INK, kind: str = "-|>", **style: Any
    ) -> None:
        """An arrow."""
        start, end = self._place(np.array([tail, head]))
        style = {"lw": 0.8, "mutation_scale": 9, "shrinkA": 0, "shrinkB": 0, **style}
        self.ax.add_patch(
            FancyArrowPatch(start, end, arrowstyle=kind, color=colour, zorder=self._layer, **style)
        )

    def text(
        self,
        point: ArrayLike,
        words: str,
        shift: tuple[float, float] = (0, 0),
        leader: bool = False,
        **style: Any,
    ) -> None:
        """Words beside a point, on the side to which they are shifted, or joined to it."""
        across, up = np.sign(shift).astype(int)
        align = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
        tie = {"arrowstyle": "-", "lw": 0.6, "color": INK, "shrinkA": 1, "shrinkB": 0}
        self.ax.annotate(
            words,
            tuple(self._place(point)),
            shift,
            textcoords="offset points",
            arrowprops=tie if leader else None,
            annotation_clip=False,
            **{"color": INK, **align, **style},
        )

    def dimension(
        self, a: ArrayLike, b: ArrayLike, out: ArrayLike, words: str, shift: tuple[float, float]
    ) -> None:
        """Mark the distance from ``a`` to ``b`` with a double arrow set off by ``out``."""
        ends, step = np.array([a, b], float), np.asarray(out, float)
        for end in ends:
            self.line([end + 0.1 * step, end + 1.15 * step], FAINT, lw=0.6)
        self.arrow(ends[0] + step, ends[1] + step, kind="<|-|>", mutation_scale=7)
        self.text(ends.mean(axis=0) + step, words, shift)

    def triad(self, origin: ArrayLike, size: float, names: str = "xyz") -> None:
        """The directions of the coordinate axes."""
        for name, unit, page in zip(names, np.eye(len(self.view)), self.view, strict=True):
            tip = np.asarray(origin) + size * unit
            self.arrow(origin, tip)
            self.text(tip, f"${name}$", tuple(2 * page))
