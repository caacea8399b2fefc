"""A region with no walls, for which the admittances follow from its two transmission lines."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import SlotArray
from ..geometry.checks import Complexes, Numbers, Reals
from ..spectral.patches import TERMS, Patch, Term, combine, separable
from ..spectral.products import times
from ..spectral.series import Series
from ..spectral.sommerfeld import arch, stencil, to_space
from .lines import potentials
from .region import Band, Model, Region

OPEN_CUT = 16.0  # the least cut times a slot's length: the Gaussians then reach two such lengths


class Open(Region):
    """Layers and a half space, endless in x and y. A subclass need give only :meth:`lines`."""

    nearest = 1.0  # the least k_ρ at which the lines can be singular, over k0

    def __init__(self, array: SlotArray, band: Band, model: Model, index: float):
        super().__init__(array, band, model, index, OPEN_CUT / array.longest)
        self.singular = (self.nearest * band.low, band.high * index)
        self._stencil = cache(stencil)

    @abstractmethod
    def lines(self, k_rho: ArrayLike, k0: ArrayLike) -> tuple[Complexes, Complexes]:
        """The result of :func:`cbslot_core.regions.stack` for this region."""

    def potentials(self, k_rho: Numbers, k0: Numbers) -> Complexes:
        """A and B, with shape (2, ...)."""
        return potentials(self.lines(k_rho, k0)[0], k_rho)

    def weights(self, k0: Reals) -> Complexes:
        """The Gaussians' share of A and B, (2, F, widths)."""
        return self.ladder.fit(self.potentials(self.ladder.samples, k0[:, None]))

    def admittance(self, f: Patch, g: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        steps, weights = there - here, self.weights(k0)

        def rest(k_rho: Complexes) -> Complexes:
            left = self.potentials(k_rho, k0[:, None]) - weights @ self.ladder.gaussians(k_rho).T
            return left.reshape(-1, k_rho.size).T

        cut = self.ladder.cut
        total = self.smooth(f, g, steps, lambda rho: to_space(rest, rho, self.singular, cut))
        near = self.within_reach(f, g, steps)
        if near.any():
            total[:, near] += self.local(f, g, steps[near], weights)
        return total

    def kernel(self, kx: ArrayLike, k0: float, here: Reals, there: Reals) -> Complexes:
        """D = −(1/2π) ∫ G_xx M_t² exp(j k_y Δy) dk_y: the Gaussians, and the rest on an arch."""
        ladder, shape, kx, y = self.ladder, np.shape(kx), np.ravel(kx), there - here
        slot = Patch.thin(self.array.slots[0], Series((), 0.0))
        pairs = [self.profiles(slot, slot, TERMS[0], a) for a in self._lines_apart(slot, slot, y)]
        a, b = self.weights(np.array([k0]))[:, 0]
        gaussians = (a + kx[:, None] ** 2 * b) * ladder.gaussians(kx)
        overlaps = [self.blurred(*pair, d)[:, 0] for pair, d in zip(pairs, y, strict=True)]
        total = gaussians @ np.hstack(overlaps)

        near = abs(kx) < ladder.cut
        ky, dk = arch(self.singular, ladder.cut, abs(y).max() + slot.slot.width)
        a, b = self.potentials(np.sqrt(kx[near, None] ** 2 + ky**2), np.array(k0))
        rest = a + kx[near, None] ** 2 * b - gaussians[near] @ ladder.gaussians(ky).T
        spectra = {pair: pair[0].spectra(ky) * pair[1].spectra(ky) for pair in set(pairs)}
        across = np.hstack([spectra[pair] for pair in pairs]) * np.cos(np.outer(ky, y))
        total[near] += rest * dk @ across / np.pi
        return -total.reshape(*shape, -1)

    def within_reach(self, f: Patch, g: Patch, steps: Reals) -> np.ndarray:
        """Which ``steps`` from f to g leave the two slots within reach of the Gaussians."""
        halves = f.along.half + g.along.half, f.across.half + g.across.half
        return np.hypot(*np.maximum(abs(steps) - halves, 0).T) < self.ladder.reach

    def _lines_apart(self, f: Patch, g: Patch, y: Reals) -> np.ndarray:
        """Where axis testing takes the other slot for a line too, as (30) does."""
        return (abs(y) > f.across.half + g.across.half) & (self.model.transverse == "axis")

    def local(
        self, f: Patch, g: Patch, steps: Reals, weights: Complexes, lines: bool = True
    ) -> Complexes:
        """The Gaussians' share of the admittances, (F, steps, f, g)."""
        apart = self._lines_apart(f, g, steps[:, 1]) & lines

        def integral(term: Term) -> Complexes:
            along = [self.blurred(f.x[term.along], g.x[term.along], x) for x in steps[:, 0]]
            across = [
                self.blurred(*self.profiles(f, g, term, line), y)
                for y, line in zip(steps[:, 1], apart, strict=True)
            ]
            scaled = weights[term.kernel][:, None, :, None, None] * np.array(across)
            return separable(scaled, np.array(along))

        return combine(f, g, integral)

    def smooth(
        self, f: Patch, g: Patch, steps: Reals, in_space: Callable[[Reals], Complexes]
    ) -> Complexes:
        """The admittances of a smooth kernel. ``in_space`` gives its A and B as (ρ, 2 F)."""
        cut, apart = self.ladder.cut, self._lines_apart(f, g, steps[:, 1])
        xi, eta = (self._stencil(a[1], b[1], cut)[0] for a, b in ((f.x, g.x), (f.y, g.y)))
        rho = np.hypot((steps[:, :1] + xi)[:, :, None], (steps[:, 1:] + eta)[:, None])
        kernel = in_space(rho.ravel()).T.reshape(2, -1, *rho.shape)

        def integral(term: Term) -> Complexes:
            def mixed(line: bool) -> Complexes:
                across = self._stencil(*self.profiles(f, g, term, line), cut)[1]
                return times(kernel[term.kernel], across.reshape(eta.size, -1))[..., None]

            across = mixed(False)
            if apart.any():
                across[:, apart] = mixed(True)[:, apart]
            return separable(across, self._stencil(f.x[term.along], g.x[term.along], cut)[1])

        return combine(f, g, integral)
