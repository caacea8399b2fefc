"""An array's slots, probes and vias as a DXF drawing, seen from +z, for a board's layout."""

import warnings
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from ..geometry import SlotArray
from ..geometry.checks import ROUNDING, InputError
from .layout import element_centres, via_centres, via_steps

MAX_VIAS = 200_000  # each takes a kilobyte of memory while the file is made
#: Each layer's colour, by AutoCAD's index.
LAYERS = {"SLOTS": 7, "GAPS": 1, "PROBES": 1, "POSTS": 6, "VIAS": 3, "CAVITIES": 8, "PORTS": 1}
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2


def check_size(array: SlotArray) -> None:
    """Refuse a drawing with too many vias."""
    if (vias := 2 * sum(via_steps(array)) * array.rows * array.count) > MAX_VIAS:
        raise InputError(
            f"--dxf would draw up to {vias:,} vias, and the limit is {MAX_VIAS:,}; draw fewer "
            "elements and repeat them in the layout tool"
        )


def write_dxf(array: SlotArray, path: Path) -> None:
    """Write closed outlines and circles in millimetres, with a layer for each kind of part."""
    import ezdxf  # here, since it is slow to load
    from ezdxf import zoom

    check_size(array)
    drawing = ezdxf.new("R2000", units=4)  # 4 is millimetres
    for name, colour in LAYERS.items():
        drawing.layers.add(name, color=colour)
    space, cavity = drawing.modelspace(), array.cavity

    def rectangle(layer: str, centre: np.ndarray, *sizes: float) -> None:
        corners = np.round(1e3 * (centre + _CORNERS * sizes), 9)
        space.add_lwpolyline(corners.tolist(), close=True, dxfattribs={"layer": layer})

    def circle(layer: str, centre: np.ndarray, radius: float) -> None:
        place = np.round(1e3 * centre, 9).tolist()
        space.add_circle(place, round(1e3 * radius, 9), dxfattribs={"layer": layer})

    for centre in element_centres(array):
        if cavity:
            rectangle("CAVITIES", centre, cavity.length, cavity.width)
        for slot, y in zip(array.slots, array.offsets, strict=True):
            rectangle("SLOTS", centre + (slot.shift, y), slot.length, slot.width)
            if slot.gap:
                rectangle("GAPS", centre + (slot.shift + slot.feed, y), slot.gap, slot.width)
        for probe in array.probes:
            circle(
                "POSTS" if probe.shorted else "PROBES", centre + (probe.x, probe.y), probe.radius
            )
    if cavity and cavity.vias:
        for centre in (vias := via_centres(array)):
            circle("VIAS", centre, cavity.vias.diameter / 2)
        _check_drills(array, vias, cavity.vias.diameter)
    height = 40 * array.longest  # a 25th of it, in millimetres
    for port, place in enumerate(1e3 * array.port_positions, 1):
        label = space.add_text(str(port), height=height, dxfattribs={"layer": "PORTS"})
        label.set_placement((place + height / 2).tolist())
    size = np.array([array.row_extent, array.extent]) + 1.5 * np.array(
        [cavity.length, cavity.width] if cavity else array.footprint
    )
    zoom.center(space, (0, 0), (1e3 * size).tolist())
    drawing.saveas(path)


def _check_drills(array: SlotArray, vias: np.ndarray, diameter: float) -> None:
    """Warn of holes that could not be drilled, which solid walls do not show."""
    reach = diameter * (1 - 1e3 * ROUNDING)
    if KDTree(vias).query(vias, 2)[0][:, 1].min() < reach:
        warnings.warn(
            "In the DXF the vias of neighbouring elements overlap. Set each pitch to the cavity's "
            "size between via centres, so that they share a fence, or a via's diameter more.",
            stacklevel=1,
        )
    around = vias - element_centres(array)[0]
    for slot, y in zip(array.slots, array.offsets, strict=True):
        outside = np.maximum(abs(around - (slot.shift, y)) - (slot.length / 2, slot.width / 2), 0)
        if np.hypot(*outside.T).min() < reach / 2:
            warnings.warn("In the DXF a via cuts into a slot; enlarge the cavity.", stacklevel=1)
