"""A half space of one medium, over or under the slots."""

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import SlotArray
from ..geometry.checks import Complexes, Reals, choice, pieces
from ..spectral import across
from ..spectral.patches import Patch
from ..spectral.path import through_branch_point
from ..spectral.products import times
from ..spectral.rules import slot_rule
from .lines import ZETA0, decay_rate, stack
from .open import Open
from .region import Band, Model

DISTANCES_AT_ONCE = 48  # bounds memory, and lets near pairs use fewer nodes than far ones


def half_space_kernel(
    kx: ArrayLike,
    k0: ArrayLike,
    width: float,
    eps_r: complex = 1.0,
    distance: ArrayLike = 0.0,
    transverse: str = "axis",
) -> Complexes:
    """D of a half space, (8) and (30). ``kx``, ``k0`` and ``distance`` broadcast.

    Parameters
    ----------
    kx : wavenumbers along the slot, real or complex, rad/m.
    k0 : free-space wavenumber, rad/m.
    width : the slots' width, m.
    eps_r : relative permittivity of the half space.
    distance : between the two slots' axes, m; zero for a slot's own field.
    transverse : "axis" observes on the axis and, as in (30), takes another slot for a line.
        "galerkin" averages over both slots exactly.
    """
    choice("transverse", transverse, across.TESTINGS)
    kappa, distance = np.broadcast_arrays(decay_rate(kx, k0, eps_r), np.abs(distance))
    if transverse == "axis":
        same = distance == 0
        field = np.empty(kappa.shape, complex)
        field[same] = across.self_average(kappa[same], width, transverse)
        field[~same] = across.bessel_k0(kappa[~same] * distance[~same])
    else:
        field = across.average(kappa, width, distance, transverse)
    return 1j * kappa**2 * field / (np.pi * np.asarray(k0) * ZETA0)


class HalfSpace(Open):
    """A half space of relative permittivity ``eps_r``."""

    def __init__(self, array: SlotArray, band: Band, model: Model, eps_r: float):
        super().__init__(array, band, model, abs(eps_r) ** 0.5)
        self.eps_r = eps_r

    def lines(self, k_rho: ArrayLike, k0: ArrayLike) -> tuple[Complexes, Complexes]:
        return stack(k_rho, k0, (), self.eps_r)

    def kernel(self, kx: ArrayLike, k0: ArrayLike, here: Reals, there: Reals) -> Complexes:
        kx, k0 = np.asarray(kx)[..., None], np.asarray(k0)[..., None]
        width = self.array.slots[0].width
        return half_space_kernel(kx, k0, width, self.eps_r, there - here, self.model.transverse)

    def side_by_side(self, f: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        """The closed form of D leaves one integral over k_x."""
        slot, basis, distances = f.slot, f.along, abs(there - here)[:, 1]
        groups = pieces(distances, 1, DISTANCES_AT_ONCE)
        tail = slot_rule(slot, self.start, basis.smooth_from).tail
        assert tail is not None

        def head(y: Reals) -> Complexes:
            bounds = (self.band.low * self.index, self.band.high * self.index)
            sizes = (self.start, slot.length, y.max() + slot.width)
            kx, weights = through_branch_point(k0 * self.index, bounds, *sizes)
            values = self.kernel(kx, k0[:, None], 0 * y, y).mT * weights[:, None] / np.pi
            spectra = basis.spectra(kx)[:, None]
            weighted = np.multiply(values[..., None], spectra, order="C").view(float)
            return (spectra.mT @ weighted).view(complex)  # real and imaginary parts in turn

        def rest(k0: Reals) -> Complexes:
            values = np.dstack([self.kernel(tail.nodes, k0[:, None], 0 * y, y) for y in groups])
            return times(values.mT, self.once(f, lambda: tail.products(basis, basis)))

        return -np.hstack(list(map(head, groups))) - self.interpolated((f, *distances), rest, k0)
