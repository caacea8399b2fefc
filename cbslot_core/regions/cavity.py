"""The closed box under an element's slots."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import Cavity, SlotArray
from ..geometry.checks import Complexes, Numbers, Reals
from ..spectral.gaussians import between_walls
from ..spectral.patches import Patch, Term, combine, separable
from ..spectral.products import times
from ..spectral.rules import shared_modal_rule
from .lines import ZETA0, decay, potentials
from .region import Band, Model, Region
from .trough import cavity_kernel

Kernel = Callable[[Numbers, Numbers, Complexes], Complexes]  # of k_ρ, k0 and the permeabilities
WALLED_CUT = 30.0  # the least cut times the shorter side, so that only the nearest images count
DETUNING = 1e-7  # relative distance kept from a cavity resonance


class Box(Region):
    """The inside of a cavity. Positions are measured from its centre."""

    shared = False

    def __init__(self, array: SlotArray, band: Band, model: Model):
        assert array.cavity is not None
        self.cavity = box = array.cavity
        least_cut = WALLED_CUT / min(box.length, box.width)
        super().__init__(array, band, model, abs(box.permittivity) ** 0.5, least_cut)
        self._walled = cache(partial(between_walls, self.ladder, self.blurred))

    def kernel(self, kx: ArrayLike, k0: ArrayLike, here: Reals, there: Reals) -> Complexes:
        offsets, index = np.unique([here, there], return_inverse=True)
        sizes = (self.array.slots[0].width, self.cavity, tuple(offsets))
        every = cavity_kernel(kx, k0, *sizes, self.model.transverse, self.model.modes_y)
        return every[..., *index.reshape(2, -1)]

    def admittance(self, f: Patch, g: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        kernel = self.split(k0, lambda k_rho, k0, mu: potentials(self.lines(k_rho, k0, mu), k_rho))
        return combine(f, g, lambda term: self.integral(f, g, here, there, term, *kernel))

    def surface_impedance(self, k0: Numbers) -> Complexes:
        """Z_s = (1 + j) √(ωμ0/2σ) of the walls, Ω."""
        return (1 + 1j) * np.sqrt(k0 * ZETA0 / (2 * (self.cavity.conductivity or np.inf)))

    def lines(self, k_rho: Numbers, k0: Numbers, mu: Complexes) -> Complexes:
        """Y_TE and Y_TM down to the floor, with Z_s at that end and in series at the roof.

        ``mu`` holds the relative permeabilities for TE's H_t, TE's H_z and TM's H_t.
        """
        k2, wall = k0**2 * self.cavity.permittivity, self.surface_impedance(k0)
        te, tm = decay(mu[0] * (k_rho**2 / mu[1] - k2), k0), decay(k_rho**2 - k2 * mu[2], k0)
        own = np.stack([1j * k0 * ZETA0 * mu[0] / te, tm * k0 * ZETA0 / (1j * k2)])
        tanh = np.tanh(np.stack([te, tm]) * self.cavity.depth)
        return 1 / (wall + own * (wall + own * tanh) / (own + wall * tanh))

    def split(self, k0: Reals, kernel: Kernel, power: int = 1) -> tuple[Complexes, Complexes]:
        """A kernel as Gaussians' weights (..., F, s), and their rest at each mode (..., F, x, y).

        The side walls' loss is that of a waveguide along z, by the power-loss method: each part of
        H sees a permeability 1 + (Z_s/jωμ0) ∮|H|² / ∫|H|², round the walls and over the section.
        """
        box, ladder, k0 = self.cavity, self.ladder, k0[:, None]
        weights = ladder.fit(kernel(ladder.samples, k0, np.ones(3, complex)), power)
        kx, ky = ladder.modes(box.length)[:, None], ladder.modes(box.width)
        k_rho = np.maximum(np.hypot(kx, ky), 1e-3 * min(kx[1, 0], ky[1]))  # (0, 0) has no field
        ends, sides = np.where(kx > 0, 4, 2) / box.length, np.where(ky > 0, 4, 2) / box.width
        x, y = (kx / k_rho) ** 2, (ky / k_rho) ** 2
        ratios = np.array([ends * y + sides * x, ends + sides, ends * x + sides * y])[:, None]
        mu = 1 + ratios * (self.surface_impedance(k0) / (1j * k0 * ZETA0))[..., None]
        return weights, kernel(k_rho, k0[..., None], mu) - ladder.on_grid(weights, kx[:, 0], ky)

    def integral(
        self, f: Patch, g: Patch, here: Reals, there: Reals, term: Term, *kernel: Complexes
    ) -> Complexes:
        """One term's sum over all the modes, for a ``kernel`` from :meth:`split`."""
        weights, rest = (part[term.kernel] for part in kernel)
        box, rungs = self.cavity, weights.shape[-1]
        x = (f.x[term.along], g.x[term.along], term.along, box.length)
        y = (*self.profiles(f, g, term), term.across, box.width)
        along, across = (
            np.array([self._walled(*side, a, b) for a, b in zip(p, q, strict=True)])
            for side, p, q in zip((x, y), here.T, there.T, strict=True)
        )
        across = across.reshape(*across.shape[:2], -1)
        parts = weights[:, None, :, None] * across[:, :rungs], rest[:, None] @ across[:, rungs:]
        return separable(np.concatenate(parts, -2)[..., None], along)

    def side_by_side(self, f: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        """Between perfect walls the closed form of D leaves one sum over the odd modes."""
        if self.cavity.conductivity is not None:
            return self.admittance(f, f, here, there, k0)
        sizes = (self.cavity.length, self.start, f.along.smooth_from, self.model.modes_x)
        modes = shared_modal_rule(f.slot, *sizes)
        products = self.once(f, lambda: modes.products(f.along, f.along))

        def part(these: slice, k0: Reals) -> Complexes:
            kernel = self.kernel(modes.nodes[these], k0[:, None], here[:, 1], there[:, 1])
            return -times(kernel.mT, products[these])

        total = part(np.s_[: modes.head.size], k0)
        if modes.tail is not None:
            key, tail = (f, here.tobytes(), there.tobytes()), np.s_[modes.head.size :]
            total += self.interpolated(key, partial(part, tail), k0)
        return total


def off_resonance(k0: Numbers, cavity: Cavity | None, symmetric: bool = True) -> Reals:
    """Move each k0 that is within a ten-millionth of a cavity resonance just off it.

    D_down is infinite at a resonance while Z is smooth through it. This close, the pole costs
    seven of the sixteen digits, and the move changes Z in about the same place. Unless
    ``symmetric``, the modes that are odd in x count too.
    """
    moved = np.array(k0, float)
    if cavity is None or cavity.loss_tangent > DETUNING:
        return moved
    index = cavity.eps_r**0.5
    top = moved.max() * index * (1 + 2 * DETUNING) / np.pi
    x = np.arange(int(symmetric), top * cavity.length, 1 + symmetric) / cavity.length
    y, z = (np.arange(top * size) / size for size in (cavity.width, cavity.depth))
    resonances = np.sort(np.add.outer(np.add.outer(x**2, y**2), z**2), axis=None) ** 0.5
    resonances = np.append(resonances * np.pi / index, np.inf)
    following = resonances[np.searchsorted(resonances, moved * (1 - DETUNING))]
    return np.where(following < moved * (1 + DETUNING), following * (1 + DETUNING), moved)
