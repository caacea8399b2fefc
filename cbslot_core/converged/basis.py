"""How many functions a tolerance asks for, along a slot and across it."""

from dataclasses import replace
from math import ceil, log, log10
from typing import Any

import numpy as np

from ..geometry import Slot, SlotArray
from ..spectral.patches import Patch
from ..spectral.series import Part, Series
from ..spectral.shapes import Basis, Chebyshev, Ends, gap_functions, unsymmetric

END_RATIO = 4.0  # between the decay rates of successive end functions
CORNERS_FROM = 1e-3  # the tolerance below which the field across a slot gets end functions...
CORNER_GAIN = 8.0  # ...and the factor by which each of them lowers the error
MOST_FOR_NEIGHBOURS = 30  # extra polynomials of each parity, for a probe or a slot close by


def choose_basis(array: SlotArray, k0: float, tolerance: float, slot: Slot | None = None) -> Basis:
    """The functions that should hold S within ``tolerance`` up to the wavenumber ``k0``.

    They are the even ones on ``slot``, which by default is the array's first.
    """
    slot = slot or array.slots[0]
    waves = k0 * array.densest_index * slot.length / 4  # J_ν(kl/2) matters up to ν = kl/2
    # A gap that comes near an end leaves little room for gap functions.
    taken = (2 * abs(slot.feed) + (slot.gap or 0)) / slot.length
    crowding = min(20, 3 / np.sqrt(max(1 - taken, 1e-4)) - 3)
    count = 1.1 * waves + crowding + 2 + 2 * log10(1 / tolerance)
    # A source at a distance d leaves the polynomials an error of exp(−8 count d/l).
    sharp = log(1 / tolerance) * slot.length / (8 * _nearest_source(array, slot))
    count = ceil(max(count, min(sharp, count + MOST_FOR_NEIGHBOURS)))
    slowest = max(2 * count**2, 40) / slot.length  # the fastest that the polynomials follow
    fastest = max(slowest, 8 / (tolerance * slot.length), 0.02 / (tolerance * slot.width))
    rates = slowest * END_RATIO ** np.arange(1 + ceil(log(fastest / slowest, END_RATIO)))
    return Basis(
        Chebyshev(slot.length, count),
        Ends(slot.length, tuple(rates.tolist())),
        gap_functions(slot, count, tolerance),
    )


def _nearest_source(array: SlotArray, slot: Slot) -> float:
    """From such a slot's axis to the nearest probe, or slot with its ends and gap elsewhere."""
    slots = list(zip(array.slots, array.offsets, strict=True))
    sources = [(probe.x, probe.y, 0.0) for probe in array.probes]
    sources += [(other.shift, y, other.length) for other, y in slots if other != slot]
    distances = [
        np.hypot(max(abs(x - slot.shift) - (slot.length + length) / 2, 0), y - own)
        for x, y, length in sources
        for one, own in slots
        if one == slot
    ]
    return min(distances, default=np.inf)


def choose_along(array: SlotArray, slot: Slot, k0: float, tolerance: float) -> Series:
    """The same for any slot: with no symmetry in x it needs the odd functions too."""
    even = choose_basis(array, k0, tolerance, slot)
    return even if array.symmetric and array.rows == 1 else unsymmetric(slot, even, tolerance)


def choose_across(array: SlotArray, slot: Slot, k0: float, tolerance: float) -> Series:
    """The functions across a slot for its whole field. The corners set the rate of convergence."""
    waves = k0 * array.densest_index * slot.width / 4
    count = max(2, ceil(waves + 0.6 * log10(1 / tolerance)))
    steps = np.arange(ceil(log(CORNERS_FROM / tolerance, CORNER_GAIN)))
    rates = max(2 * count**2, 30) / slot.width * END_RATIO**steps
    # The slopes of the odd functions are the even profiles, which are all that a mirror allows.
    mirrored = array.count == 1 and not any([*array.offsets, *(p.y for p in array.probes)])
    families: list[Any] = [Chebyshev(slot.width, count), Ends(slot.width, tuple(rates.tolist()))]
    parities = [True] if mirrored else [True, False]
    parts = tuple(Part(replace(family, odd=odd)) for family in families for odd in parities)
    return Series(parts, slot.width / 2)


def choose_patches(array: SlotArray, k0: float, tolerance: float, full: bool) -> tuple[Patch, ...]:
    """Each slot's functions, for a thin slot or with ``full`` for the whole field."""

    def patch(slot: Slot) -> Patch:
        along = choose_along(array, slot, k0, tolerance)
        if full:
            return Patch(slot, along, choose_across(array, slot, k0, tolerance))
        return Patch.thin(slot, along)

    return tuple(map(patch, array.slots))
