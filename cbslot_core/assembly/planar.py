"""The impedance matrix of rows of any element.

Of its many functions an element in an array uses only a few combinations: its answers to its own
ports, to its neighbours' fields, to their answers in turn, and so on. Galerkin's method in those
*shapes* errs by the square of what they leave out, and being real they conserve power. Its matrix
is block Toeplitz on two levels.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from ..geometry.checks import Complexes, Reals
from ..spectral.products import times
from .aperture import Response, couple
from .element import Element

NEAR = 3  # rows, and elements in a row, of the part of an array from which the shapes are learnt
ROUNDS = 6  # of answers to answers, at the most


def cells(rows: int, count: int) -> np.ndarray:
    """The steps between elements, in rows and along a row, with one of each opposite pair."""
    every = np.indices((rows, 2 * count - 1)).reshape(2, -1).T - [0, count - 1]
    return every[count:]


def shapes(
    measure: Reals,
    own: Complexes,
    ports: Complexes,
    near: Complexes,
    least: float,
    keep: np.ndarray | None = None,
) -> Reals:
    """Real shapes, (N, shapes), that hold every answer larger than ``least`` of its cause.

    Parameters
    ----------
    measure : see :attr:`Element.measure`.
    own, ports : an element's Y (N, N) and p (N, ports).
    near : the admittances to its neighbours, one of each opposite pair, (steps, N, N).
    keep : the functions to use; by default all.
    """
    keep = np.arange(len(own)) if keep is None else keep
    factors = linalg.lu_factor(own[keep[:, None], keep], check_finite=False)

    def answer(fields: Complexes) -> Complexes:
        currents = np.zeros(fields.shape, complex)
        currents[keep] = linalg.lu_solve(factors, fields[keep], check_finite=False)
        return currents

    found, answers = np.zeros((len(own), 0)), answer(ports)
    for turn in range(ROUNDS):
        # Near a resonance of the lone element answers are huge, and a shape is wanted as much as 1.
        sizes = np.linalg.norm(measure @ answers, axis=0)
        answers = answers / np.maximum(sizes, 1 if turn else 1e-300)
        new = np.hstack([answers.real, answers.imag])
        for _ in range(2):
            new = new - found @ ((measure @ found).T @ (measure @ new))
        _, sizes, vh = np.linalg.svd(measure @ new, full_matrices=False)
        new, sizes = new @ vh[sizes > least].T, sizes[sizes > least]
        if not sizes.size:
            break
        found = np.hstack([found, new / sizes])
        causes = new / np.maximum(sizes, 1)
        answers = answer(np.hstack([*(near @ causes), *(near.mT @ causes)]))
    return found


def solve(
    basis: Reals, element: Sequence[Complexes], mutual: Complexes, rows: int, count: int
) -> tuple[Complexes, Response]:
    """Z and the response of ``rows`` × ``count`` elements, in the shapes ``basis``.

    ``element`` holds Y, p and z of one. ``mutual`` holds the admittances between the shapes, for
    the steps of :func:`cells`.
    """
    (own, ports, shut), order = element, np.arange(rows * count).reshape(rows, count)
    # Block (m, n) of the matrix is Y at the step n − m, which is the transpose of Y at m − n.
    table = np.concatenate([mutual[::-1], [basis.T @ own @ basis], mutual.mT])
    table = table.reshape(2 * rows - 1, 2 * count - 1, *table.shape[1:])
    if rows < count:  # the recursion runs along the longer side
        table, order = table.swapaxes(0, 1), order.T
    outer, inner = order.shape
    apart = np.subtract.outer(np.arange(inner), np.arange(inner)) + inner - 1
    blocks = table[outer - 1 :, apart].swapaxes(2, 3).reshape(1, outer, inner * basis.shape[1], -1)
    maps = np.pad(basis, [(0, 0), (len(shut), 0)])[None]
    (z,), (response,) = couple(blocks, basis.T @ ports[None], shut[None], maps, order.ravel())
    return z, response


def mutual(element: Element, basis: Reals, k0: float) -> Complexes:
    """The admittances between the shapes ``basis`` for the whole array, at one frequency."""
    array = element.array
    steps = cells(array.rows, array.count) * [array.row_period, array.period]
    parts = element.in_parts(element.shared, np.array([k0]), steps)
    return np.concatenate([basis.T @ times(part[0], basis) for part in parts])
