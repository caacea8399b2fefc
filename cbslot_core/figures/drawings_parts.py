"""The parts from which the solid drawings are made: cavities, wires, slots and cover."""

from itertools import pairwise

import numpy as np
from matplotlib.colors import to_rgba

from ..files.element import fence
from ..files.layout import element_centres, via_centres
from ..geometry import Cavity, Slot, SlotArray
from ..geometry.checks import InputError
from ..plots.sketch import ALONG_X, ALONG_Y, COVER, FAINT, FEED, FILLING, INK, METAL, Sketch

SIDES = np.array([-0.5, 0.5])
COVER_EDGE = "#5b93ad"
WALL = "#dcc388"  # the filling, seen through a wall that is in shade


def _cavity(array: SlotArray) -> Cavity:
    if array.cavity is None:
        raise InputError("cavity is None; this drawing needs an array with a cavity")
    return array.cavity


def _plain_slot(array: SlotArray) -> Slot:
    if not isinstance(array.slot, Slot) or array.slot.shift:
        raise InputError("this drawing needs equal slots that are centred along x")
    return array.slot


def _view(array: SlotArray) -> tuple[tuple[float, float], ...]:
    return ALONG_X if array.count == 1 else ALONG_Y


def _box(pen: Sketch, x: np.ndarray, y: np.ndarray, depth: float, ends: bool = True) -> None:
    """The filling under the ground plane, with end walls or running on along x."""
    (x0, x1), length = x, np.ptp(x)
    near, far = y if pen.view[1, 1] > 0 else y[::-1]  # the side that faces the reader comes first
    pen.plate((x0, x1), y, FILLING, edge="none")
    pen.face(
        [(x0, near, 0), (x1, near, 0), (x1, near, -depth), (x0, near, -depth)], WALL, edge="none"
    )
    end = [(x1, near, 0), (x1, far, 0), (x1, far, -depth), (x1, near, -depth)]
    pen.face(end, WALL if ends else FILLING, edge="none")
    for side, z in ((near, 0), (far, 0), (near, -depth)):
        pen.line([(x0, side, z), (x1, side, z)])
    cut = {"ls": "-" if ends else (0, (3, 3))}
    pen.line([*end, end[0]], INK, **cut)
    pen.line([(x0, far, 0), (x0, near, 0), (x0, near, -depth)], INK, **cut)
    if not ends:
        pen.line([end[1], end[2], end[3], end[0]], lw=1.4)  # the walls and the floor, cut through
        for side in y:
            pen.arrow((x1, side, -depth), (x1 + 0.1 * length, side, -depth))
        pen.arrow((x0, near, -depth), (x0 - 0.1 * length, near, -depth))


def _ground(pen: Sketch, length: float, width: float) -> None:
    pen.plate(length * SIDES, width * SIDES, to_rgba(METAL, 0.62), edge=FAINT)


def _slots(pen: Sketch, array: SlotArray) -> None:
    for x, y in element_centres(array):
        for slot, offset in zip(array.slots, array.offsets, strict=True):
            middle, across = x + slot.shift, y + offset + slot.width * SIDES
            pen.plate(middle + slot.length * SIDES, across, "white")
            if slot.gap:
                pen.plate(middle + slot.feed + slot.gap * SIDES, across, FEED, lw=0.5)


def _wires(pen: Sketch, array: SlotArray, depth: float) -> None:
    """Vias, posts and probes, as if the filling were clear. A probe is fed at its foot."""
    for x, y in via_centres(array):
        pen.line([(x, y, -depth), (x, y, 0)], FAINT, lw=0.6, marker="o", ms=1.6, markevery=[1])
    for centre in element_centres(array):
        for probe in array.probes:
            (x, y), colour = centre + (probe.x, probe.y), INK if probe.shorted else FEED
            pen.line([(x, y, -depth), (x, y, 0)], colour, lw=2.4, solid_capstyle="round")
            if not probe.shorted:
                pen.line([(x, y, -depth)], FEED, marker="o", ms=5, mfc="white", mew=1.2)


def _cover(pen: Sketch, array: SlotArray, length: float, width: float) -> None:
    """See-through layers, cut off at the ground plane's edge. An air gap is left empty."""
    (x0, x1), (y0, y1), top = length * SIDES, width * SIDES, 0.0
    corners = (
        [(x0, y0), (x1, y0), (x1, y1)] if pen.view[1, 1] > 0 else [(x1, y0), (x1, y1), (x0, y1)]
    )
    for layer in array.cover:
        low, top = top, top + layer.thickness
        if layer.eps_r > 1:
            for a, b in pairwise(corners):
                side = [(*a, low), (*b, low), (*b, top), (*a, top)]
                pen.face(side, to_rgba(COVER, 0.6), edge=COVER_EDGE)
            pen.plate((x0, x1), (y0, y1), to_rgba(COVER, 0.3), top, edge=COVER_EDGE)


def _antenna(pen: Sketch, array: SlotArray, stretch: float = 1.0) -> tuple[float, float]:
    """Cavities, ground plane, slots and cover. Returns the length and width of the plane."""
    l, rows = array.longest, (array.rows - 1) * array.row_period
    length = rows + max(1.15 * slot.length + 2 * abs(slot.shift) for slot in array.slots)
    width = array.extent + abs(array.offsets[0] + array.offsets[-1]) + 0.5 * l
    if (cavity := array.cavity) is not None:
        along, across = np.array(fence(cavity)) * (stretch, 1)
        for x, y in element_centres(array):
            _box(pen, x + along * SIDES, y + across * SIDES, cavity.depth, ends=stretch == 1)
        length, width = rows + along, (array.count - 1) * array.period + across
    rim = 0.2 * l
    _ground(pen, length + rim * (stretch == 1), width + rim)
    if cavity is not None:
        _wires(pen, array, cavity.depth)
    _slots(pen, array)
    _cover(pen, array, length + rim * (stretch == 1), width + rim)
    return length + rim, width + rim
