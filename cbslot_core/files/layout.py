"""Where an array's parts lie on a board, and what its ports are called."""

from itertools import product
from math import ceil, floor

import numpy as np

from ..geometry import SlotArray
from ..geometry.checks import ROUNDING, Reals
from .element import fence


def element_centres(array: SlotArray) -> Reals:
    """The x and y of each element, in the order of the ports, (elements, 2), m."""
    return np.array(list(product(array.row_centres, array.centres)))


def port_names(array: SlotArray) -> list[str]:
    """Such as ``row2_element3_probe1``. Slots count along +y and probes as given, fed or not."""
    feeds = [f"slot{n}" for n, slot in enumerate(array.slots, 1) if slot.gap is not None]
    feeds += [f"probe{n}" for n, probe in enumerate(array.probes, 1) if not probe.shorted]
    rows, elements = (
        [f"{word}{n + 1}_" * (count > 1) for n in range(count)]
        for word, count in (("row", array.rows), ("element", array.count))
    )
    return list(map("".join, product(rows, elements, feeds)))


def via_steps(array: SlotArray) -> tuple[int, int]:
    """The number of even steps between vias along a fence's length and its width.

    There is a via at each corner, so the steps are the largest within the spacing that fit.
    """
    if not (array.cavity and (vias := array.cavity.vias)):
        return 0, 0
    along, across = (
        min(
            ceil(side / vias.spacing * (1 - ROUNDING)), floor(side / vias.diameter * (1 + ROUNDING))
        )
        for side in fence(array.cavity)
    )
    return along, across


def via_centres(array: SlotArray) -> Reals:
    """The x and y of every via, (vias, 2), m. One that neighbours share is listed once."""
    if not (array.cavity and array.cavity.vias):
        return np.empty((0, 2))
    sizes = zip(fence(array.cavity), via_steps(array), strict=True)
    x, y = (np.linspace(-side / 2, side / 2, steps + 1) for side, steps in sizes)
    ring = np.array([*product(x, y[[0, -1]]), *product(x[[0, -1]], y[1:-1])])
    every = (element_centres(array)[:, None] + ring).reshape(-1, 2)
    # An odd grain, so that no round coordinate falls on the edge between two of them.
    grains = np.round(every / (array.cavity.vias.diameter * np.pi * 1e-6))
    return every[np.unique(grains, axis=0, return_index=True)[1]]
