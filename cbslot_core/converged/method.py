"""The converged method, for a finite array and for one element of an endless one.

A sharp resonance magnifies every error, and the geometry does not show where one lies. So each
frequency or scan is solved again without the finest functions, and refined if that moves S by more
than a third of the tolerance.
"""

from functools import partial
from itertools import repeat

import numpy as np

from ..assembly import planar
from ..assembly.aperture import Aperture
from ..assembly.element import Element, prepared_element
from ..assembly.fill import Fill, prepared
from ..assembly.row import eliminate
from ..assembly.scattering import change_in_s
from ..geometry import SlotArray, limits
from ..geometry.checks import Complexes, InputError, Reals, pieces
from ..regions import Band, Model, endless
from .basis import choose_along, choose_patches

REFINEMENTS = 3  # each asks for a twentieth of the error
UNSEEN_SHAPE = 0.1  # over the root of the tolerance: the least answer that gets a shape
ENTRIES_AT_ONCE = 2**21  # of the admittances


def by_distances(array: SlotArray, model: Model) -> bool:
    """Whether all slots are equal and thin and in one row, which has a faster way of its own."""
    return array.uniform_row and model.transverse != "full"


def unknowns(array: SlotArray, k0: float, model: Model, aim: float) -> int:
    """How many functions an element needs for the tolerance ``aim``."""
    return sum(one.size for one in choose_patches(array, k0, aim, model.transverse == "full"))


def solve_band(
    array: SlotArray,
    k0: Reals,
    band: Band,
    model: Model,
    tolerance: float,
    level: int = 0,
    k_t: Reals | None = None,
    refine: bool = True,
) -> list[Aperture]:
    """Solve at each ``k0`` of a band, with more functions wherever the first choice is in doubt.

    Given the scans ``k_t``, (scans, 2), it solves the endless array at one ``k0`` for each of them.
    ``array`` must then have several rows of several elements, so that no symmetry is assumed.
    """
    aim, in_a_row = tolerance / 20**level, by_distances(array, model)
    refine = refine and level < REFINEMENTS and aim > 1e-7
    if refine and not in_a_row:
        refine = unknowns(array, band.high, model, aim / 20) <= limits.MAX_UNKNOWNS / 2
    most = tolerance / 3 if refine else np.inf
    if in_a_row:
        basis = choose_along(array, array.slots[0], band.high, aim)
        found = _row(prepared(array, basis, band, model), k0)
    else:
        element = _element(array, band, model, aim)
        found = _rows(element, k0, aim, most) if k_t is None else _scans(element, k0, k_t)

    if doubtful := [i for i, one in enumerate(found) if one.change > most]:
        k0, k_t = (k0[doubtful], None) if k_t is None else (k0, k_t[doubtful])
        again = solve_band(array, k0, band, model, tolerance, level + 1, k_t)
        for i, one in zip(doubtful, again, strict=True):
            found[i] = one
    return found


def _element(array: SlotArray, band: Band, model: Model, aim: float) -> Element:
    """An element with the functions for the tolerance ``aim``."""
    patches = choose_patches(array, band.high, aim, model.transverse == "full")
    if (size := sum(patch.size for patch in patches)) > limits.MAX_UNKNOWNS:
        raise InputError(
            f"an element would need {size} functions; the limit is {limits.MAX_UNKNOWNS}. Loosen "
            "the tolerance, use fewer or shorter slots, or set transverse to 'galerkin'"
        )
    return prepared_element(array, patches, band, model)


def _row(fill: Fill, k0: Reals) -> list[Aperture]:
    half_spaces = fill.half_spaces(k0)
    own = fill.own(k0, half_spaces)
    z, responses = eliminate(fill, own, half_spaces)
    coarse = eliminate(fill, own, half_spaces, np.flatnonzero(~fill.basis.finest))[0]
    return list(map(Aperture, z, repeat(fill.basis), responses, change_in_s(z, coarse)))


def _alone(element: Element, y: Complexes, p: Complexes, shut: Complexes) -> list[Aperture]:
    """Z = z + pᵀ Y⁻¹ p for a stack of Y."""
    keep, solved = element.coarser, np.linalg.solve(y, p)
    z = shut + p.mT @ solved
    coarse = shut + p[:, keep].mT @ np.linalg.solve(y[:, keep[:, None], keep], p[:, keep])
    responses = (weights.__matmul__ for weights in solved)
    return list(map(Aperture, z, repeat(element.basis), responses, change_in_s(z, coarse)))


def _scans(element: Element, k0: Reals, k_t: Reals) -> list[Aperture]:
    (y, p, shut), found = element.inside(k0), []  # the cavity does not know of the scan
    for part in pieces(k_t, 4 * element.size**2, ENTRIES_AT_ONCE):
        outside = element.admittance(endless(element.shared, part), k0)[:, 0]
        found += _alone(element, y + outside, p, shut)
    return found


def _rows(element: Element, k0: Reals, aim: float, most: float) -> list[Aperture]:
    """The cross-check is made on a corner of the array. Past ``most``, no more is solved."""
    array, found = element.array, []
    whole, least = (array.rows, array.count), UNSEEN_SHAPE * aim**0.5
    corner = min(array.rows, planar.NEAR), min(array.count, planar.NEAR)
    steps = planar.cells(*corner) * [array.row_period, array.period]
    for part in pieces(k0, (1 + len(steps)) * element.size**2, ENTRIES_AT_ONCE):
        y, p, shut = element.inside(part)
        y = y + element.admittance(element.shared, part)[:, 0]
        if whole == (1, 1):
            found += _alone(element, y, p, shut)
            continue
        neighbours = np.hstack(list(element.in_parts(element.shared, part, steps)))
        for k, near, own, ports, closed in zip(part, neighbours, y, p, shut, strict=True):
            one = own, ports, closed
            learn = partial(planar.shapes, element.measure, own, ports, near)
            shapes, fewer = learn(least), learn(3 * least, element.coarser)
            z, response = planar.solve(shapes, one, shapes.T @ near @ shapes, *corner)
            coarse = planar.solve(fewer, one, fewer.T @ near @ fewer, *corner)[0]
            change = float(change_in_s(z, coarse))
            if not change > most and corner != whole:
                z, response = planar.solve(shapes, one, planar.mutual(element, shapes, k), *whole)
            found.append(Aperture(z, element.basis, response, change))
    return found
