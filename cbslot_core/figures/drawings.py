"""Drawings of slots and their cavities, to scale and in oblique projection."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from ..files.element import fence
from ..geometry import SlotArray
from ..geometry.checks import InputError
from ..plots.sketch import ALONG_X, ALONG_Y, FAINT, FEED, INK, METAL, Sketch
from ..plots.style import COLOURS
from .drawings_parts import SIDES, _antenna, _cavity, _plain_slot, _slots, _view

SHALLOW = 0.15  # of the slot's length: a cavity's side with no room for words


def draw_slot(ax: Axes, array: SlotArray) -> None:
    """One element with its dimensions, for the paper's Fig. 1. The ground plane is see-through."""
    for name in ("count", "rows"):
        if (number := getattr(array, name)) > 1:
            raise InputError(f"{name} is {number}; draw_slot shows one element, so use draw_array")
    pen, (first, last), l = Sketch(ax, ALONG_X), (array.slots[0], array.slots[-1]), array.longest
    length, width = _antenna(pen, array)
    w, step, top = first.width, 0.09 * l, sum(layer.thickness for layer in array.cover)
    back, front = array.offsets[-1] + last.width / 2, array.offsets[0] - w / 2
    ends = [(last.shift + x, back, 0) for x in last.length * SIDES]
    pen.dimension(ends[0], ends[1], (0, 1.3 * step, 0), "$l$", (0, 2))
    if first.gap:
        gap = [(first.shift + first.feed + x, front, 0) for x in first.gap * SIDES]
        pen.dimension(gap[0], gap[1], (0, -step, 0), r"$\delta$", (0, -3))
    x = first.shift + 0.36 * first.length * (-1 if first.feed > 0 else 1)  # clear of the gap
    for edge, out in ((front, -1), (front + w, 1)):
        pen.arrow((x, edge + out * step, 0), (x, edge, 0), mutation_scale=7)
    pen.text((x, front - step, 0), "$w$", (-1, -1))
    pen.text((0.1 * l, width / 2, top), r"half space, $\varepsilon_r^\mathrm{up}$", (0, 7))
    if array.cover:
        corner, middle = (length / 2, width / 2), top - array.cover[-1].thickness / 2
        pen.text((*corner, middle), "cover", (12, 6), leader=True)
        pen.text((length / 2, 0.4 * width, 0), "ground plane", (22, -4), leader=True)
    else:
        pen.text((-0.3 * l, width / 2 - step / 2, 0), "ground plane", (-14, 14), leader=True)
    below = r"$\varepsilon_r^\mathrm{down}$"
    if (cavity := array.cavity) is None:
        pen.text((0, -width / 2, 0), f"half space, {below}", (0, -7))
    else:
        (x0, x1), (y0, y1), h = *np.outer(fence(cavity), SIDES), cavity.depth
        pen.dimension((x0, y0, -h), (x1, y0, -h), (0, 0, -0.7 * step), "$l_c$", (0, -3))
        pen.dimension((x1, y0, -h), (x1, y1, -h), (1.1 * step, 0, 0), "$w_c$", (4, -2))
        pen.dimension((x0, y0, -h), (x0, y0, 0), (-2.3 * step, 0, 0), "$h_c$", (-3, 0))
        if h > SHALLOW * l and not cavity.vias:
            pen.text((0, y0, -0.62 * h), f"cavity, {below}")
        else:
            pen.text((0.7 * x1, y0, -h / 2), f"cavity, {below}", (14, -20), leader=True)
        for probe in {one.shorted: one for one in array.probes}.values():
            name, colour = ("post", INK) if probe.shorted else ("probe", FEED)
            pen.text((probe.x, probe.y, 0), name, (3, 1), color=colour)
    pen.triad((-0.72 * length, 0.05 * width, 0.12 * l + top), 0.15 * l)


def draw_array(ax: Axes, array: SlotArray, dimensions: bool = True) -> None:
    """An array with its port numbers, for the paper's Figs. 8 and 12(a).

    With ``dimensions``, the distance d within an element and the elements' pitch s are marked. With
    several rows the pitches are s_x and s_y, and each row's first port has its number.
    """
    pen, y, l = Sketch(ax, ALONG_Y), array.positions, array.longest
    length, width = _antenna(pen, array)
    top, in_a_row = sum(layer.thickness for layer in array.cover), array.ports // array.rows
    every = -(-in_a_row // 16)  # more numbers than this would run together
    numbers: dict[float, list[str]] = {}
    for port in range(0, in_a_row, every):
        numbers.setdefault(y[port], []).append(str(port + 1))
    for place, names in numbers.items():
        pen.text((-length / 2, place, top), ",".join(names), (0, 3), color=FEED)
    for row in range(step := -(-array.rows // 5), array.rows, step):
        place = array.row_centres[row]
        pen.text((place, -width / 2, top), f"{row * in_a_row + 1}", (-5, 2), color=FEED)
    pen.text((-length / 2, -width / 2, top), "port", (-3, 3), color=FEED)
    depth, x = array.cavity.depth if array.cavity else 0.0, array.row_centres[-1]
    half = fence(array.cavity)[0] / 2 if array.cavity else length / 2 - x
    if dimensions and len(array.offsets) > 1 and array.offsets[-2] < array.offsets[-1]:
        a, b = ((x + 0.3 * l, array.centres[-1] + offset, 0.0) for offset in array.offsets[-2:])
        pen.dimension(a, b, (0, 0, 0), "$d$", (2, 2))
    if dimensions and array.count > 1:
        a, b = ((x + half, centre, -depth) for centre in array.centres[:2])
        for end in (a, b):
            pen.line([(x - half, end[1], 0), (x + half, end[1], 0), end], FAINT, lw=0.6, ls="-.")
        pen.dimension(a, b, (0, 0, -0.1 * l), "$s$" if array.rows == 1 else "$s_y$", (0, -3))
    if dimensions and array.rows > 1:
        a, b = ((centre, width / 2, 0) for centre in array.row_centres[:2])
        pen.dimension(a, b, (0, 0.3 * l, 0), "$s_x$", (5, -1))
    size = 0.07 * (width + length)
    pen.triad((length / 2, width / 2 + 0.3 * length + 0.7 * size, -0.6 * depth), size)


def draw_problem_a(ax: Axes, array: SlotArray) -> None:
    """Auxiliary problem a, the cavities without end walls, for the paper's Figs. 2(a) and 9(a)."""
    pen, cavity, stretch = Sketch(ax, _view(array)), _cavity(array), 1.7
    length, width = _antenna(pen, array, stretch)
    opening = (stretch * cavity.length / 2, array.centres[-1], -0.6 * cavity.depth)
    shift = (18, -26) if array.count == 1 else (0, -26)
    pen.text(opening, "no end walls", shift, leader=True)
    _corner_triad(pen, array, length, width)


def _corner_triad(pen: Sketch, array: SlotArray, length: float, width: float) -> None:
    size = 0.07 * (length + width)
    if array.count == 1:
        pen.triad((-length / 2 - 1.9 * size, 0, size / 2), size)
    else:
        pen.triad((-0.1 * length, -width / 2 - 2.2 * size, size / 2), size)


def draw_problem_b(ax: Axes, array: SlotArray) -> None:
    """Auxiliary problem b, one element under a magnetic wall, for Figs. 5(a) and 9(b)."""
    cavity = _cavity(array)
    element = replace(array, count=1, rows=1, cover=())
    pen, colour = Sketch(ax, ALONG_X), COLOURS["problem b"]
    length, width = _antenna(pen, element)
    (x0, x1), (y0, y1), top = length * SIDES, width * SIDES, 0.065 * length
    tint = to_rgba(colour, 0.2)
    for (xa, ya), (xb, yb) in pairwise([(x0, y0), (x1, y0), (x1, y1)]):
        pen.face([(xa, ya, 0), (xb, yb, 0), (xb, yb, top), (xa, ya, top)], tint, edge=colour)
    pen.plate((x0, x1), (y0, y1), tint, top, edge=colour)
    _slots(pen, element)
    pen.text((0, y1, top), "perfect magnetic conductor fills $z>0$", (0, 4))
    pen.text((0, -cavity.width / 2, -0.62 * cavity.depth), "closed cavity")
    _corner_triad(pen, element, length + 0.3 * width, width)


def draw_terminations(ax: Axes, array: SlotArray, bridge: float | None = None) -> None:
    """An endless slot with two metal bridges, and the waves that pass them, for Fig. 3(b).

    ``bridge`` is the length of each in metres; by default, a fifth of the slot's.
    """
    pen, slot = Sketch(ax), _plain_slot(array)
    l, w, bridge = slot.length, slot.width, bridge or slot.length / 5
    inner, outer, end = l / 2, l / 2 + bridge, 1.2 * l + bridge
    edge, colour = w / 2 + 0.2 * l, COLOURS["untruncated"]
    pen.plate((-end, end), (-edge, edge), METAL, edge="none")
    pen.plate((-end, end), w * SIDES, "white", edge="none")
    for y in w * SIDES:
        pen.line([(-end, y), (end, y)])
    pen.plate(slot.feed + (slot.gap or 0) * SIDES, w * SIDES, FEED)
    run = np.linspace(0, 1, 150)
    for side in (-1, 1):
        pen.plate((side * inner, side * outer), w * SIDES, FAINT)
        x = side * (outer + 0.05 * l + 0.5 * l * run)
        wave = w / 2 + 0.1 * l + 0.06 * l * np.sin(6 * np.pi * run) * np.exp(-run)
        pen.line(np.c_[x, wave], colour, lw=1.8)
        pen.arrow((x[-1], wave[-1]), (x[-1] + side * 0.1 * l, wave[-1]), colour, lw=1.8)
        pen.text((side * (outer + end) / 2, edge), "wave beyond the end", (0, 3))
        pen.text((side * (inner + outer) / 2, 0), "termination", (side * 8, -16), leader=True)
    pen.dimension((-inner, -w / 2), (inner, -w / 2), (0, -0.08 * l), "$l$", (0, -2))
    pen.text((slot.feed, w / 2), "feed", (0, 3), color=FEED)
    pen.triad((-end, -edge - 0.24 * l), 0.13 * l, "xy")
