"""Diagrams: the ports' circuit, a cavity's images, and the angles of the far field."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from ..geometry import SlotArray
from ..geometry.checks import choice
from ..plots.sketch import ALONG_Y, FAINT, FEED, FILLING, METAL, Sketch
from .drawings_parts import SIDES, _cavity, _plain_slot

_TURN = np.linspace(0, 2 * np.pi, 61)
_CIRCLE = np.c_[np.cos(_TURN), np.sin(_TURN)]


def draw_norton(ax: Axes) -> None:
    """Norton sources on the first and last ports of an array, for the paper's Fig. 10."""
    pen = Sketch(ax)
    for y, port in ((3.0, "1"), (0.0, "P")):
        top, middle = y + 1.8, y + 0.9
        pen.line([(6, y), (0, y), (0, top), (6, top)], lw=1.2)
        pen.line([(2, y), (2, top)], lw=1.2, marker="o", ms=3.5)
        pen.face((0, middle) + 0.42 * _CIRCLE, "white", lw=1.2)
        pen.arrow((0, middle - 0.28), (0, middle + 0.3), FEED, lw=1.2)
        pen.text((-0.42, middle), rf"$i_{{S,{port}}}$", (-4, 0))
        pen.plate((1.8, 2.2), middle + SIDES, "white", lw=1.2)
        pen.text((2.2, middle), "$Z_L$", (4, 0))
        pen.arrow((3.0, top), (3.7, top), FEED, lw=1.2, mutation_scale=12)
        pen.text((3.4, top), f"$i_{{A,{port}}}$", (0, 4))
        pen.line([(4.8, y), (4.8, top)], ls="", marker="o", ms=5, mfc="white")
        for height, words in ((top - 0.3, "$+$"), (middle, f"$v_{{A,{port}}}$"), (y + 0.3, "$-$")):
            pen.text((4.8, height), words)
    pen.text((1, 2.4), "⋮", fontsize="x-large")
    pen.plate((6, 8.8), (-0.3, 5.1), METAL, lw=1.2)
    pen.text((7.4, 2.4), "slot array\n\n" + r"$\mathbf{v}_A=\mathbf{Z}\,\mathbf{i}_A$")


def draw_images(ax: Axes, array: SlotArray, plane: str = "yz") -> None:
    """The magnetic currents of one cavity's slots, and their images in its walls.

    In the section ``"yz"`` every image points the same way. In the plan ``"xy"`` they reverse at
    each end wall.
    """
    plan = choice("plane", plane, ("yz", "xy")) == "xy"
    pen, cavity, l = Sketch(ax), _cavity(array), _plain_slot(array).length
    cell = np.array([cavity.length, cavity.width] if plan else [cavity.width, 2 * cavity.depth])
    reach = cell * (2.5, 1.5)
    pen.plate(cell[0] * SIDES, cell[1] * SIDES if plan else (-cavity.depth, 0), FILLING, lw=1.6)
    mirror = {"lw": 0.6, "ls": (0, (4, 3))}
    for across in cell[0] * np.arange(-1.5, 2):
        pen.line([(across, -reach[1]), (across, reach[1])], FAINT, **mirror)
    for up in cell[1] * (SIDES if plan else np.arange(-1, 1.5, 0.5)):
        pen.line([(-reach[0], up), (reach[0], up)], FAINT, **mirror)
    for i, j, offset in product(range(-2, 3), range(-1, 2), array.offsets):
        colour = FEED if i == j == 0 else "#5d636b"
        if plan:
            x, y = i * cell[0] + (-1) ** i * 0.8 * l * SIDES, j * cell[1] + (-1) ** j * offset
            pen.arrow((x[0], y), (x[1], y), colour, lw=1.6, mutation_scale=12)
        else:
            spot = [(i * cell[0] + (-1) ** i * offset, j * cell[1])]
            pen.line(spot, colour, marker="o", ms=10, mfc="white", mew=1.2)
            pen.line(spot, colour, marker="o", ms=2.5)
    names = ("$l_c$", "$w_c$") if plan else ("$w_c$", "$2h_c$")
    step, low = 0.12 * cell[0], -cell[1] * (0.5 if plan else 1)
    left, right = ((across, -reach[1]) for across in cell[0] * SIDES)
    pen.dimension(left, right, (0, -step), names[0], (0, -3))
    pen.dimension((reach[0], low), (reach[0], low + cell[1]), (step, 0), names[1], (3, 0))
    pen.triad(-reach - (3 * step, step), 2 * step, plane)


def draw_angles(ax: Axes, theta: float = 0.7, phi: float = 1.0) -> None:
    """A direction of observation over a slot: θ from the z axis and φ from the x axis, radians."""
    pen = Sketch(ax, ALONG_Y)

    def towards(polar: float | np.ndarray, azimuth: float | np.ndarray) -> np.ndarray:
        t, p = np.broadcast_arrays(polar, azimuth)
        return np.stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)], axis=-1)

    pen.plate(2.0 * SIDES, 2.3 * SIDES, to_rgba(METAL, 0.62), edge=FAINT)
    pen.plate(0.7 * SIDES, 0.08 * SIDES, "white")
    pen.triad((0, 0, 0), 1.35)
    point, sweep = 1.8 * towards(theta, phi), np.linspace(0, 1, 30)
    pen.line([(0, 0, 0), point * (1, 1, 0), point], FAINT, ls="--")
    pen.arrow((0, 0, 0), point, lw=1.3)
    pen.text(0.7 * point, "$r$", (-2, 3))
    for arc, words, shift in (
        (0.45 * towards(theta * sweep, phi), r"$\theta$", (2, 3)),
        (0.5 * towards(np.pi / 2, phi * sweep), r"$\phi$", (0, -3)),
    ):
        pen.line(arc, FEED, lw=1.2)
        pen.text(arc[len(arc) // 2], words, shift, color=FEED)
    for unit, words, shift in (
        (towards(theta + np.pi / 2, phi), r"$\hat{\theta}$", (3, 0)),
        (towards(np.pi / 2, phi + np.pi / 2), r"$\hat{\phi}$", (3, 0)),
    ):
        pen.arrow(point, point + 0.33 * unit, FEED, lw=1.2)
        pen.text(point + 0.33 * unit, words, shift, color=FEED)
