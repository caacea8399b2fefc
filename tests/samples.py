"""Designs, and seeded random elements and covers, with lengths in metres for about 10 GHz."""

from dataclasses import replace

import numpy as np

import cbslot_core as cb
from cbslot_core.cases import LAMBDA0

THREE = cb.Design(
    replace(cb.cases.THREE_DOUBLES, cavity=replace(cb.cases.BASE_SLOT.cavity, loss_tangent=0.05)),
    np.linspace(8e9, 12e9, 9),
    "converged",
    amplitudes=[1, 0, 1j, 0, 0, 0],
    pattern_frequency=10.2e9,
    pattern_planes=(0, np.pi / 4, np.pi / 2),
)
OPEN = cb.Design(
    cb.SlotArray(cb.cases.BASE_SLOT.slot, None, count=2, pitch=0.012, eps_r_below=4),
    [5e9, 6e9],
    "converged",
    amplitudes=[1, 1j],
    load=200 - 30j,
)
SCAN = np.radians(17.77)
LONG = cb.Design(replace(cb.cases.EIGHT_DOUBLES, count=64), 10e9, "converged", scan_angle=SCAN)


def random_cover(rng, lossy=False):
    return tuple(
        cb.Layer(
            LAMBDA0 * 10 ** rng.uniform(-2.5, -0.3),
            rng.choice([1, rng.uniform(1, 4), rng.uniform(4, 12)]),
            lossy * rng.uniform(0, 0.05),
        )
        for _ in range(rng.integers(1, 5))
    )


def random_element(rng, slots=None, lossy=False, **array):
    """Unequal, shifted, fed and unfed slots with probes and posts; drawn until they fit."""
    while True:
        length, width, depth = LAMBDA0 * rng.uniform([0.4, 0.3, 0.02], [0.8, 0.6, 0.06])
        walls = 10 ** rng.uniform(5, 8) if lossy else None
        cavity = cb.Cavity(length, width, depth, rng.uniform(1, 3), lossy * 0.01, walls)

        def slot(room=length):
            l = room * rng.uniform(0.4, 0.98)
            gap = l * rng.uniform(0.03, 0.2)
            feed, shift = rng.uniform(-0.5, 0.5, 2) * (l - gap, room - l)
            fed = (gap, feed) if rng.random() < 0.7 else (None, 0)
            return cb.Slot(l, LAMBDA0 * rng.uniform(0.01, 0.06), *fed, shift)

        parts = tuple(slot() for _ in range(slots or rng.integers(1, 4)))
        places = rng.uniform(-0.5, 0.5, (rng.integers(0, 4), 2)) * (length, width)
        radii = LAMBDA0 * rng.uniform(0.003, 0.012, len(places))
        probes = [cb.Probe(*p, r, rng.random() < 0.4) for p, r in zip(places, radii, strict=True)]
        offsets = width * rng.uniform(-0.5, 0.5, len(parts))
        try:
            return cb.SlotArray(parts, cavity, offsets, probes=probes, **array)
        except cb.InputError:
            continue
