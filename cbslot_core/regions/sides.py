"""Which regions an array's slots face, and the kernels D_up and D_down that these give."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import SlotArray
from ..geometry.checks import Complexes, InputError, Reals
from .cavity import Box
from .cover import Cover
from .half_space import HalfSpace
from .lattice import Lattice
from .open import Open
from .probes import ProbedBox
from .region import Band, Model, Region


def facing(array: SlotArray, band: Band, model: Model) -> tuple[Open, Region]:
    """The region above the slots and the one below."""
    above: Open = HalfSpace(array, band, model, array.eps_r_above)
    if array.cover:
        above = Cover(array, band, model)
    if array.cavity is None:
        return above, HalfSpace(array, band, model, array.eps_r_below)
    return above, (ProbedBox if array.probes else Box)(array, band, model)


def endless(regions: Sequence[Region], k_t: Reals) -> list[Region]:
    """The same regions for an element of the endless array, scanned to each of ``k_t``."""
    return [Lattice(one, k_t) if isinstance(one, Open) else one for one in regions]


def energy(array: SlotArray, band: Band) -> Region:
    """A region whose jY is positive and measures a current's size: a half space of negative ε."""
    return HalfSpace(array, band, Model("galerkin"), -(array.densest_index**2))


def _between_all(array: SlotArray, region: Region, kx: ArrayLike, k0: float) -> Complexes:
    width, slots = array.slots[0].width, len(array.offsets)
    if array.rows > 1 or any(slot.width != width for slot in array.slots):
        raise InputError("the kernels D are for one row of slots of equal width")
    if region.shared:
        distances, index = array.spacings()
        return region.kernel(kx, k0, 0 * distances, distances)[..., index]
    pairs = np.repeat(array.offsets, slots), np.tile(array.offsets, slots)
    block = region.kernel(kx, k0, *pairs)
    return np.kron(np.eye(array.count), block.reshape(*block.shape[:-1], slots, slots))


def kernel_up(array: SlotArray, kx: ArrayLike, k0: float, transverse: str = "axis") -> Complexes:
    """The matrix D_up of (32), with shape (..., ports, ports)."""
    return _between_all(array, facing(array, Band(k0, k0), Model(transverse))[0], kx, k0)


def kernel_down(
    array: SlotArray, kx: ArrayLike, k0: float, transverse: str = "axis", modes_y: int | None = None
) -> Complexes:
    """The matrix D_down of (32): one block a cavity, or a second half space if there is none."""
    model = Model(transverse, modes_y=modes_y)
    return _between_all(array, facing(array, Band(k0, k0), model)[1], kx, k0)
