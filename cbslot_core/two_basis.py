"""Geng and Cavallo's method: two problem-matched functions a slot, (22)–(28) and (33)–(40).

Truncation leaves a small step at each end of b_a and b_b. A step has infinite energy, so the
paper's admittances drift with the logarithm of its spectral limit. Here each function is instead
projected on a fixed set that vanishes at the ends. That truncates it, rounds off the step, and
lets this method share the converged method's admittances.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .aperture import Aperture
from .auxiliary import ProblemA, ProblemB, sources
from .checks import Complexes, InputError, Reals
from .converged import gap_functions
from .fill import Band, Fill, Model, prepared
from .geometry import SlotArray
from .kernels import kernel_down, kernel_up, wavenumber
from .path import detour
from .rules import Tail, integral_rule
from .shapes import Basis, Chebyshev, Ends
from .spectra import STRUVE_ASYMPTOTIC

FUNCTIONS = ("ab", "a", "b")
# Chebyshev functions that carry b_a and b_b. At the ends of a resonant slot, 16 resolve about a
# thousandth of a wavelength, as the paper's limit of 400 k0 does.
CARRIERS = 16
GAP_TOLERANCE = 0.003  # far below the method's own error


def carrier_count(array: SlotArray, k0: ArrayLike) -> np.ndarray:
    """How many Chebyshev functions carry b_a and b_b. Long or thin slots get more of them."""
    slot = array.slot
    waves = np.asarray(k0) * array.densest_index * slot.length / 4
    needed = np.maximum(waves + CARRIERS / 2, (slot.length / slot.width) ** 0.5)
    return CARRIERS * np.minimum(np.ceil(needed / CARRIERS), 4).astype(int)


def carrying_basis(array: SlotArray, k0: float) -> Basis:
    """The functions on which b_a and b_b are projected."""
    slot, count = array.slot, int(carrier_count(array, k0))
    chebyshev = Chebyshev(slot.length, count)
    return Basis(chebyshev, Ends(slot.length, ()), gap_functions(slot, count, GAP_TOLERANCE))


@dataclass(frozen=True, eq=False)
class System:
    """The equations (26) or (39) at one frequency.

    Parameters
    ----------
    basis : the N functions that carry b_a and b_b.
    functions : shape (K, P, N, P), with K = 2 for a and b. ``functions[i, m, :, n]`` are the
        weights of B_i^tr on slot m when slot n is fed, normalised as in (38).
    admittance : shape (K P, K P), the blocks Y_aa, Y_ab, Y_ba and Y_bb of (27) and (40), S.
    gap_means : each carrying function's mean over the gap, (N,).
    """

    basis: Basis
    functions: Complexes
    admittance: Complexes
    gap_means: Reals

    def weights(self) -> Complexes:
        """v_a and v_b for a unit current in each port in turn, (39): shape (K, P, P), Ω."""
        kinds, ports = self.functions.shape[:2]
        currents = np.tile(np.eye(ports), (kinds, 1))
        return np.linalg.solve(self.admittance, currents).reshape(kinds, ports, ports)

    def aperture(self) -> Aperture:
        """The slot voltages (33) and the impedance matrix (41), (42)."""
        coefficients = (self.functions @ self.weights()[:, None]).sum(0)
        return Aperture(self.gap_means @ coefficients, self.basis, coefficients.__matmul__)


def _system(fill: Fill, tail: Tail, reach: float, k0: float, functions: str) -> System:
    array, basis, model = fill.array, fill.basis, fill.model
    settings = (array, k0 / float(wavenumber(1)), model.transverse, model.modes_x, model.modes_y)
    projections = []
    if "a" in functions:
        path = detour(k0 * array.densest_index, tail.start, reach)
        projections.append(ProblemA(*settings, integral_rule(path, tail)).project(basis))
    if "b" in functions and array.cavity is not None:
        element = ProblemB(*settings, fill.modes).project(basis)
        projections.append(np.kron(np.eye(array.count), element))

    shapes = np.linalg.inv(fill.gram) @ np.swapaxes(projections, 1, 2)
    shapes /= np.einsum("p,impm->im", fill.gap_means, shapes)[:, None, None, :]
    tests = np.einsum("impm->mip", shapes)  # (40) tests slot m with the diagonal entry alone
    tested = (tests[:, None] @ fill.matrix(k0)).transpose(2, 0, 1, 3)
    admittance = np.tensordot(tested, shapes, ((2, 3), (1, 2)))
    size = len(projections) * array.ports
    return System(basis, shapes, admittance.reshape(size, size), fill.gap_means)


def _systems(array: SlotArray, k0: Reals, band: Band, model: Model, functions: str) -> list[System]:
    if functions == "b" and array.cavity is None:
        raise InputError("functions is 'b', which needs a cavity; choose 'a'")
    fill = prepared(array, carrying_basis(array, band.high), band, model)
    reach = array.slot.length + sources(array, band.low).g
    smooth_from = max(fill.smooth_from, 2 * STRUVE_ASYMPTOTIC / sources(array, band.high).g)
    tail = Tail(array.slot, fill.start, reach, smooth_from)
    return [_system(fill, tail, reach, k, functions) for k in k0]


def solve_band(
    array: SlotArray, k0: Reals, band: Band, model: Model, functions: str
) -> list[Aperture]:
    """Solve at each ``k0`` of a band."""
    return [one.aperture() for one in _systems(array, k0, band, model, functions)]


def system(
    array: SlotArray,
    frequency: float,
    transverse: str = "axis",
    modes_x: int | None = None,
    modes_y: int | None = None,
) -> System:
    """The two-function equations at one frequency in hertz, to look inside."""
    k0 = ProblemA(array, frequency).k0
    model = Model(transverse, modes_x, modes_y)
    return _systems(array, np.array([k0]), Band(k0, k0), model, "ab")[0]


def untruncated_impedance(array: SlotArray, frequency: float, transverse: str = "axis") -> complex:
    """Z_in of one slot from the untruncated B_a alone, (19) and (20): the poor result of Fig. 2."""
    if array.ports != 1:
        raise InputError(f"array has {array.ports} slots, and (20) is for one; give a single slot")
    a = ProblemA(array, frequency, transverse)
    currents = np.array([1, a.termination_currents[0, 0]]) / a.impedance[0, 0]
    modes = a.rule if array.cavity is None else ProblemB(array, frequency, transverse).rule
    admittance = 0j
    for rule, kernel in ((a.rule, kernel_up), (modes, kernel_down)):
        ratio = kernel(array, rule.nodes, a.k0, transverse) / a.kernel(rule.nodes) ** 2
        admittance -= ratio[:, 0, 0] @ (rule.products(a.sources, a.sources) @ currents @ currents)
    return 1 / admittance
