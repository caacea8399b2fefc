"""Geng and Cavallo's method: two problem-matched functions a slot, (22)–(28) and (33)–(40).

Truncation leaves a small step at each end of b_a and b_b. A step has infinite energy, so the
paper's admittances drift with the logarithm of its spectral limit. Here each function is instead
projected on a fixed set that vanishes at the ends. That truncates it, rounds off the step, and
lets this method share the converged method's admittances.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..assembly.aperture import Aperture
from ..assembly.fill import Band, Model, prepared
from ..assembly.row import eliminate
from ..assembly.scattering import change_in_s
from ..geometry import SlotArray, limits
from ..geometry.checks import Complexes, InputError, Reals, positive
from ..regions import kernel_down, kernel_up, off_resonance, wavenumber
from ..spectral.path import detour
from ..spectral.rules import Tail, integral_rule
from ..spectral.series import Series
from ..spectral.shapes import Basis, Chebyshev, Ends, gap_functions, unsymmetric
from .auxiliary import ProblemA, ProblemB, sources

FUNCTIONS = ("ab", "a", "b")
# Chebyshev functions that carry b_a and b_b. At the ends of a resonant slot, 16 resolve about a
# thousandth of a wavelength, as the paper's limit of 400 k0 does.
CARRIERS = 16
GAP_TOLERANCE = 0.003  # far below the method's own error


def carrier_count(array: SlotArray, k0: ArrayLike) -> np.ndarray:
    """How many Chebyshev functions carry b_a and b_b. Long or thin slots get more of them."""
    slot = array.slots[0]
    waves = np.asarray(k0) * array.densest_index * slot.length / 4
    needed = np.maximum(waves + CARRIERS / 2, (slot.length / slot.width) ** 0.5)
    return CARRIERS * np.minimum(np.ceil(needed / CARRIERS), 4).astype(int)


def carrying_basis(array: SlotArray, k0: float) -> Series:
    """The functions on which b_a and b_b are projected."""
    slot, count = array.slots[0], int(carrier_count(array, k0))
    chebyshev = Chebyshev(slot.length, count)
    even = Basis(chebyshev, Ends(slot.length, ()), gap_functions(slot, count, GAP_TOLERANCE))
    return even if array.symmetric else unsymmetric(slot, even, GAP_TOLERANCE)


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

    basis: Series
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


class _Builder:
    """Builds the systems of one band, sharing the quadrature of the auxiliary problems."""

    def __init__(self, array: SlotArray, band: Band, model: Model, functions: str):
        if functions == "b" and array.cavity is None:
            raise InputError("functions is 'b', which needs a cavity; choose 'a'")
        self.functions = functions
        self.fill = fill = prepared(array, carrying_basis(array, band.high), band, model)
        self.reach = array.slots[0].length + sources(array, band.low).g
        smooth_from = max(fill.smooth_from, sources(array, band.high).smooth_from)
        self.tail = Tail(array.slots[0], fill.start, self.reach, smooth_from)

    def system(self, k0: float, matrix: Complexes) -> System:
        """The system at ``k0``, given the admittances between the carrying functions."""
        fill, array, basis = self.fill, self.fill.array, self.fill.basis
        frequency, model = k0 / float(wavenumber(1)), vars(fill.model)
        projections = []
        if "a" in self.functions:
            path = detour(k0 * array.densest_index, self.tail.start, self.reach)
            problem = ProblemA(array, frequency, rule=integral_rule(path, self.tail), **model)
            projections.append(problem.project(basis))
        if "b" in self.functions and array.cavity is not None:
            element = ProblemB(array, frequency, rule=fill.modes, **model).project(basis)
            projections.append(np.kron(np.eye(array.count), element))

        shapes = np.linalg.inv(fill.gram) @ np.swapaxes(projections, 1, 2)
        shapes /= np.einsum("p,impm->im", fill.gap_means, shapes)[:, None, None, :]
        tests = np.einsum("impm->mip", shapes)  # (40) tests slot m with the diagonal entry alone
        tested = (tests[:, None] @ matrix).transpose(2, 0, 1, 3)
        admittance = np.tensordot(tested, shapes, ((2, 3), (1, 2)))
        size = len(projections) * array.ports
        return System(basis, shapes, admittance.reshape(size, size), fill.gap_means)


def solve_band(
    array: SlotArray, k0: Reals, band: Band, model: Model, functions: str
) -> list[Aperture]:
    """Solve at each ``k0`` of a band.

    Two functions fail in narrow bands that nothing else gives away. Setting all the carrying
    functions free costs little more, so each result records how far S then moves. On 50 Ω, S
    hardly sees an error in a high impedance, so the change on 500 Ω is taken too.
    """
    builder = _Builder(array, band, model, functions)
    fill = builder.fill
    half_spaces = fill.half_spaces(k0)
    own = fill.own(k0, half_spaces)
    found = [
        builder.system(k, fill.assemble(own[i], half_spaces[i])).aperture()
        for i, k in enumerate(k0)
    ]
    z, free = np.array([one.z for one in found]), eliminate(fill, own, half_spaces)[0]
    changes = np.maximum(change_in_s(z, free), change_in_s(z, free, 500.0))
    return [replace(one, change=change) for one, change in zip(found, changes, strict=True)]


def system(
    array: SlotArray,
    frequency: float,
    transverse: str = "axis",
    modes_x: int | None = None,
    modes_y: int | None = None,
) -> System:
    """The two-function equations at one frequency in hertz, to look inside."""
    limits.check(array, positive("frequency", frequency), "two-basis")
    k0 = float(off_resonance(wavenumber(frequency), array.cavity, array.symmetric))
    builder = _Builder(array, Band(k0, k0), Model(transverse, modes_x, modes_y), "ab")
    return builder.system(k0, builder.fill.matrix(k0))


def untruncated_impedance(array: SlotArray, frequency: float, transverse: str = "axis") -> complex:
    """Z_in of one slot from the untruncated B_a alone, (19) and (20): the poor result of Fig. 2."""
    if not array.symmetric:
        raise InputError("(20) is for a centred slot and feed; leave out slot.shift and slot.feed")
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
