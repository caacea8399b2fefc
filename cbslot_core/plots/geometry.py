"""An array's plan and section, to scale."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from ..files.element import fence
from ..files.layout import element_centres, via_centres
from ..geometry import Cavity, Layer, SlotArray
from .sketch import COVER, FAINT, FEED, FILLING, INK, METAL

SLOTS_DRAWN = 16  # side by side
ROWS_DRAWN = 8  # and as many elements in each
PARTS_LISTED = 4  # of each kind


def geometry(array: SlotArray, endless: bool = False) -> Figure:
    """The plan with the ports' numbers, the section, and the sizes in words.

    Of a large array the first elements are drawn, and of an ``endless`` one a cell among others.
    """
    slots, each = len(array.offsets), array.ports // (array.rows * array.count)
    count = min(array.count, max(SLOTS_DRAWN // max(slots + len(array.probes), 1), 1))
    rows = min(array.rows, ROWS_DRAWN, max(count, 2))
    if array.rows > 1:
        count = min(count, ROWS_DRAWN)
    shown = replace(array, count=3, rows=3) if endless else replace(array, count=count, rows=rows)
    origin = 0 if endless else element_centres(array)[0] - element_centres(shown)[0]
    centres, cavity = 1e3 * (element_centres(shown) + origin), array.cavity

    size = 1e3 * (np.array(fence(cavity)) if cavity else array.footprint)
    if not cavity:  # the slots need not be centred on the element
        size += 2e3 * np.array(
            [max(abs(s.shift) for s in array.slots), abs(np.mean(array.offsets))]
        )
    depth = 1e3 * cavity.depth if cavity else 0.15 * size[0]
    top = 1e3 * sum(layer.thickness for layer in array.cover)
    low, high = centres.min(0) - size / 2, centres.max(0) + size / 2
    along = high[0] - low[0] + 0.4 * size[0]
    span = max(1.06 * (high[1] - low[1]), 1.25 * along, 2.2 * (depth + top))
    heights = np.maximum([along, 1.6 * (depth + top)], 0.06 * span)

    words = "\n".join(textwrap.fill(line, 105) for line in _described(array, endless))
    tall = 2.3 + 0.19 * words.count("\n") + 8 * heights.sum() / span
    figure = Figure((9, tall), layout="constrained")
    plan, section = figure.subplots(2, sharex=True, height_ratios=list(heights))
    _plan(plan, array, centres)
    if cavity and cavity.vias:
        for x, y in 1e3 * (via_centres(shown) + origin):
            plan.add_artist(Circle((y, x), 500 * cavity.vias.diameter, fc=FAINT, ec=INK, lw=0.3))
    _section(section, array, centres[: shown.count, 1])

    places: np.ndarray = 1e3 * (shown.port_positions + origin)
    numbers = np.arange(array.ports).reshape(array.rows, array.count, each)[:rows, :count].ravel()
    part = ""
    if endless:
        places, part = (
            1e3 * array.port_positions,
            " (one cell of the endless array, and its neighbours)",
        )
        cell = 1e3 * np.array([array.period, array.row_period])
        plan.add_patch(Rectangle(-cell / 2, *cell, fc="none", ec=FEED, lw=1.2))
    elif shown.ports < array.ports:
        cut = [f"{count} of {array.count} elements"] * (count < array.count)
        cut += [f"{rows} of {array.rows} rows"] * (rows < array.rows)
        part = f" (the first {' and '.join(cut)})"
    for port, (x, y) in zip(numbers, places, strict=True):
        if array.uniform_row and array.symmetric and not endless:
            plan.text(y, -0.6 * size[0], str(port + 1), ha="center", va="center", color=FEED)
        else:
            box = {"fc": "white", "ec": "none", "alpha": 0.8, "pad": 0.8}
            beside = {"textcoords": "offset points", "va": "center", "fontsize": "small"}
            plan.annotate(str(port + 1), (y, x), (6, 0), color=FEED, bbox=box, **beside)

    middle = (low + high) / 2
    plan.set(
        title=f"From above{part}",
        xlim=middle[1] + np.array([-span, span]) / 2,
        ylim=middle[0] + np.array([0.5, -0.5]) * heights[0],  # x downwards, as it is seen from +z
        ylabel="x (mm)",
    )
    section.set(
        title="Section, with every part seen along x",
        ylim=(top - depth) / 2 + np.array([-0.5, 0.5]) * heights[1],
        xlabel="y (mm)",
        ylabel="z (mm)",
    )
    figure.supxlabel(words, x=0.03, ha="left", fontsize="medium")
    for ax in (plan, section):
        ax.set_aspect("equal")
        ax.grid(False)
    return figure


def _plan(ax: Axes, array: SlotArray, centres: np.ndarray) -> None:
    def box(x: float, y: float, length: float, width: float, **style: object) -> None:
        corner = y - 500 * width, x - 500 * length
        ax.add_patch(Rectangle(corner, 1e3 * width, 1e3 * length, **style))  # type: ignore[arg-type]

    ax.set_facecolor(METAL)
    for x, y in centres:
        if cavity := array.cavity:
            thin = 0.5 if cavity.vias else 1
            box(x, y, cavity.length, cavity.width, fc="none", ec=INK, ls="--", lw=thin)
        for slot, offset in zip(array.slots, array.offsets, strict=True):
            middle, axis = x + 1e3 * slot.shift, y + 1e3 * offset
            box(middle, axis, slot.length, slot.width, fc="white", ec=INK, lw=0.5)
            if slot.gap:
                box(middle + 1e3 * slot.feed, axis, slot.gap, slot.width, color=FEED, lw=0.8)
        for probe in array.probes:
            place, colour = (y + 1e3 * probe.y, x + 1e3 * probe.x), INK if probe.shorted else FEED
            ax.add_patch(Circle(place, 1e3 * probe.radius, color=colour, lw=1.5))


def _section(ax: Axes, array: SlotArray, centres: np.ndarray) -> None:
    bottom = 0.0
    for layer in array.cover:
        colour = COVER if layer.eps_r > 1 else "white"
        ax.axhspan(bottom, bottom := bottom + 1e3 * layer.thickness, fc=colour, ec=FAINT, lw=0.6)
    ax.axhline(0, color=INK, lw=2.5)
    for centre in centres:
        if cavity := array.cavity:
            width, depth = 1e3 * fence(cavity)[1], 1e3 * cavity.depth
            corner = centre - width / 2, -depth
            ax.add_patch(Rectangle(corner, width, depth, fc=FILLING, ec=INK, lw=1.5))
            wires = [(p.y, 2 * p.radius, INK if p.shorted else FEED) for p in array.probes]
            if cavity.vias:
                wires += [(side * width / 2e3, cavity.vias.diameter, FAINT) for side in (-1, 1)]
            for y, thick, colour in wires:
                corner = centre + 1e3 * (y - thick / 2), -depth
                ax.add_patch(Rectangle(corner, 1e3 * thick, depth, color=colour, lw=0.8))
        for slot, y in zip(array.slots, array.offsets, strict=True):
            edges = centre + 1e3 * (y + np.array([-0.5, 0.5]) * slot.width)
            ax.plot(edges, [0, 0], FEED if slot.gap else "white", lw=3, solid_capstyle="butt")


def _mm(*lengths: float) -> str:
    return " × ".join(f"{1e3 * one:.4g}" for one in lengths).replace("-", "−") + "\u00a0mm"


def _medium(part: Cavity | Layer) -> str:
    return f"εr = {part.eps_r:g}" + f", tan δ = {part.loss_tangent:g}" * (part.loss_tangent > 0)


def _described(array: SlotArray, endless: bool) -> Iterator[str]:
    slots = []
    for slot in dict.fromkeys(array.slots):
        sizes = {"gap (red)": slot.gap, "feed": slot.feed, "shift": slot.shift}
        extras = "".join(f", {name} {_mm(size)}" for name, size in sizes.items() if size)
        slots.append(_mm(slot.length, slot.width) + extras + ", unfed" * (slot.gap is None))
    wires = [
        f"{'post (black)' if one.shorted else 'fed (red)'} at x = {_mm(one.x)}, y = {_mm(one.y)}, "
        f"radius {_mm(one.radius)}"
        for one in array.probes
    ]
    layers = [f"{_mm(one.thickness)}, {_medium(one)}" for one in array.cover]
    for name, parts in (("Slot", slots), ("Probe", wires), ("Cover, upwards", layers)):
        if parts:
            more = f"; and {len(parts) - PARTS_LISTED} more" * (len(parts) > PARTS_LISTED)
            yield f"{name}: {'; '.join(parts[:PARTS_LISTED])}{more}"
    if cavity := array.cavity:
        walls = f", walls {cavity.conductivity / 1e6:g} MS/m" if cavity.conductivity else ""
        yield f"Cavity: {_mm(*fence(cavity), cavity.depth)}, {_medium(cavity)}{walls}"
        if vias := cavity.vias:
            yield (
                f"Vias: {_mm(vias.diameter)} across and {_mm(vias.spacing)} apart, which act as "
                f"walls (dashed) of {_mm(cavity.length, cavity.width)}"
            )
    pitches = [f"{_mm(array.period)} along y"] * (endless or array.count > 1)
    pitches += [f"{_mm(array.row_period)} along x"] * (endless or array.rows > 1)
    if pitches:
        yield f"Pitch: {', '.join(pitches)}"
    yield f"Half space: εr = {array.eps_r_above:g} above" + f", {array.eps_r_below:g} below" * (
        not cavity
    )
