"""The two calls that solve an array: each checks its input, chooses a method and sweeps."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .assembly.aperture import Aperture
from .assembly.scattering import change_in_s
from .converged.method import by_distances, unknowns
from .geometry import SlotArray, limits
from .geometry.checks import Complexes, InputError, Reals, choice, number, warn, whole
from .regions import Band, Model, wavenumber
from .results import doubts
from .results.endless import Endless, cell
from .results.solution import Solution
from .sweep import BAND_RATIO, PIECE, PIECES_TO_SPREAD, TOLERANCE, Sweep  # noqa: F401 (released)
from .two_basis import FUNCTIONS

TRANSVERSE = ("axis", "galerkin", "full")
TOLERANCES = (1e-6, 0.1)  # the quadrature limits the first
ROUGH = 0.03  # the tolerance of a solve that only checks a thin slot against the whole field...
MOST_TRIED = 1200  # ...and the most functions that it may take

Method = Callable[[Reals, Band], list[Aperture]]


def default_method(array: SlotArray) -> str:
    """The paper's method for the paper's kind of array, and "converged" for any other."""
    return "two-basis" if not isinstance(array, SlotArray) or array.plain else "converged"


def choose_model(
    array: SlotArray,
    method: str,
    transverse: str | None,
    modes_x: int | None = None,
    modes_y: int | None = None,
) -> Model:
    """Check the options of :func:`solve` against each other and the array, and fill in defaults."""
    transverse = array.default_transverse(method) if transverse is None else transverse
    if choice("transverse", transverse, TRANSVERSE) == "full" and method == "two-basis":
        raise InputError("method 'two-basis' is for thin slots; for 'full', use method 'converged'")
    if transverse == "axis" and (array.probes or len({slot.width for slot in array.slots}) > 1):
        raise InputError(
            "transverse 'axis' is not reciprocal with probes or with slots of unequal width; "
            "use 'galerkin' or 'full'"
        )
    modes = {"modes_x": modes_x, "modes_y": modes_y}
    for name, count in modes.items():
        if count is not None:
            modes[name] = whole(name, count, limits.MAX_MODES)
            if transverse == "full" or not replace(array, cover=()).plain:
                raise InputError(
                    f"{name} is for one row of equal, centred, thin slots between perfect walls; "
                    "leave it out, and the sum runs to infinity"
                )
    return Model(transverse, **modes)


def solve(
    array: SlotArray,
    frequencies: ArrayLike,
    method: str | None = None,
    *,
    transverse: str | None = None,
    tolerance: float = TOLERANCE,
    functions: str = "ab",
    modes_x: int | None = None,
    modes_y: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Solution:
    """Solve an array at one frequency or many.

    Parameters
    ----------
    array : the geometry.
    frequencies : Hz, in any order, or a scikit-rf Frequency.
    method : "two-basis" is the paper's. "converged" is more accurate and faster, and takes every
        array. The default is "two-basis" for one row of equal, centred, centre-fed slots with no
        probe, cover or wall loss, and "converged" for any other array.
    transverse : the field across the slot. "axis" and "galerkin" take the slot as thin, and test
        it on its axis or with its own profile. "full" finds both components of the field. The
        default is "axis" for "two-basis", "full" with a probe, and otherwise "galerkin".
    tolerance : for "converged", the error allowed in any entry of the 50 Ω S-matrix.
    functions : for "two-basis", "a" or "b" keeps B_a^tr or B_b^tr alone (Fig. 4).
    modes_x, modes_y : cut the cavity's sums to this many modes (Fig. 7). By default they run on
        until the gap and the slot's width are resolved, and their remainders are added.
    executor : any ``concurrent.futures`` executor, or a Dask client, to spread the sweep over.
    progress : True or False forces the progress bar. By default long sweeps show one.

    Raises
    ------
    InputError : for impossible input, or a problem beyond :mod:`cbslot_core.geometry.limits`.

    Warns
    -----
    ModelWarning : once a call, naming the frequencies at which the result is doubtful.
    """
    method = default_method(array) if method is None else method
    frequencies = limits.check(array, frequencies, method, transverse)
    model = choose_model(array, method, transverse, modes_x, modes_y)
    tolerance = number("tolerance", tolerance, *TOLERANCES)
    if choice("functions", functions, FUNCTIONS) != "ab" and method != "two-basis":
        raise InputError("functions is for method 'two-basis'; leave it out")

    distinct, order = np.unique(frequencies, return_inverse=True)
    sweep = Sweep(array, distinct, executor, progress)
    asked = tolerance if method == "converged" else None
    options = {"tolerance": asked} if asked else {"functions": functions}
    z, found = np.empty((distinct.size, array.ports, array.ports), complex), []
    for i, one in enumerate(sweep.finite(method, model, **options)):
        z[i] = one.z
        found.append(replace(one, z=z[i]))

    changes, shifts = np.array([one.change for one in found]), _misplaced(array, distinct, model)
    sentences = doubts.find(array, distinct, z, changes, asked, model.transverse, shifts)
    warn(*sentences)
    if not np.array_equal(distinct, frequencies):
        z = z[order]
        found = [replace(found[i], z=row) for i, row in zip(order, z, strict=True)]
    refine = partial(_refined, array, frequencies, tolerance)
    return Solution(array, frequencies, z, method, model.transverse, sentences, found, refine)


def _misplaced(array: SlotArray, frequencies: Reals, model: Model) -> Reals:
    """How far the whole field moves the S of a lone unsymmetric element, near its resonances."""
    lone = replace(array, count=1, rows=1)
    if model.transverse == "full" or lone.probes or (lone.symmetric and lone.uniform_row):
        return np.zeros(frequencies.size)
    near, k0 = doubts.near_a_resonance(lone, frequencies), float(wavenumber(frequencies[-1]))
    changes = near * 1.0  # an element that is too large to try is simply in doubt
    if near.any() and unknowns(lone, k0, Model("full"), ROUGH) <= MOST_TRIED:
        sweep = Sweep(lone, frequencies[near], progress=False)
        thin, full = (_impedances(sweep, Model(one), ROUGH, False) for one in ("galerkin", "full"))
        changes[near] = change_in_s(thin, full)
    return changes


def _impedances(sweep: Sweep, model: Model, tolerance: float, refine: bool) -> Complexes:
    """Z alone, by the converged method."""
    z = np.empty((sweep.frequencies.size, sweep.array.ports, sweep.array.ports), complex)
    for i, one in enumerate(sweep.finite("converged", model, tolerance=tolerance, refine=refine)):
        z[i] = one.z
    return z


def _refined(array: SlotArray, frequencies: Reals, tolerance: float, transverse: str) -> Complexes:
    """Z from a converged solve with far less tolerance and complete modal sums."""
    model = choose_model(array, "converged", transverse)
    distinct, order = np.unique(frequencies, return_inverse=True)
    # A solve is often refined once, to a twentieth. Only a row can afford to refine its judge too.
    refine = by_distances(array, model)
    z = _impedances(Sweep(array, distinct), model, tolerance / (30 if refine else 64), refine)
    return z if np.array_equal(distinct, frequencies) else z[order]


def solve_endless(
    array: SlotArray,
    frequencies: ArrayLike,
    theta: ArrayLike = 0.0,
    phi: ArrayLike = 0.0,
    *,
    transverse: str | None = None,
    tolerance: float = TOLERANCE,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Endless:
    """Solve one element of an array that has no ends, by the converged method.

    Parameters
    ----------
    array : the element, its cover and the two pitches. ``count`` and ``rows`` play no part.
    frequencies : Hz, in any order, or a scikit-rf Frequency.
    theta, phi : the scans in the medium above, rad. They broadcast, and θ runs from −π/2 to π/2.
    transverse, tolerance, executor, progress : as for :func:`solve`.
    """
    unit = cell(array)
    theta, phi = limits.angles(theta, phi)
    frequencies = limits.check_endless(unit, frequencies, theta)
    model = choose_model(unit, "converged", transverse)
    tolerance = number("tolerance", tolerance, *TOLERANCES)

    distinct, order = np.unique(frequencies, return_inverse=True)
    ports, scans = unit.ports // 4, np.column_stack([theta.ravel(), phi.ravel()])
    sweep, shape = Sweep(unit, distinct, executor, progress), (distinct.size, theta.size)
    found: Complexes = np.empty((*shape, 2 + ports, ports), complex)
    changes = np.empty(shape)
    for i, one in enumerate(sweep.endless(scans, model, tolerance)):
        found[divmod(i, theta.size)], changes.flat[i] = one

    z, worst, shifts = found[:, :, 2:], changes.max(1), _misplaced(unit, distinct, model)
    sentences = doubts.find(unit, distinct, z, worst, tolerance, model.transverse, shifts)
    warn(*sentences)
    fields, z = np.split(found[order].reshape(-1, *theta.shape, 2 + ports, ports), [2], -2)
    return Endless(array, frequencies, theta, phi, z, model.transverse, sentences, fields)
