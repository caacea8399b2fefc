"""An open region as an element of an endless array sees it: with all its copies, each phased."""

import numpy as np

from ..geometry.checks import Complexes, Reals
from ..spectral.patches import Patch, Term, combine
from .lines import LEAST_DECAY
from .open import Open
from .region import Region


class Lattice(Region):
    """``region`` with a source in every cell, whose phase is exp(−j k_t·r).

    It answers for one frequency at a time, and its first axis runs over the scans instead.
    ``k_t`` holds those, as (scans, 2) wavenumbers along x and y, rad/m.
    """

    def __init__(self, region: Open, k_t: Reals):
        self.region, self.k_t, self.ladder = region, k_t, region.ladder
        self.periods = np.array([region.array.row_period, region.array.period])

    def admittance(self, f: Patch, g: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        weights = self.region.weights(k0)
        parts = [
            self._copies(f, g, step, weights) + self._floquet(f, g, step, weights, k0)
            for step in there - here
        ]
        return np.stack(parts, 1)

    def _copies(self, f: Patch, g: Patch, step: Reals, weights: Complexes) -> Complexes:
        """The Gaussians' share, summed in space over the few cells that they reach."""
        halves = np.array([f.along.half + g.along.half, f.across.half + g.across.half])
        most = np.ceil((self.ladder.reach + halves + abs(step)) / self.periods).astype(int)
        cells = (np.indices(2 * most + 1).reshape(2, -1).T - most) * self.periods
        cells = cells[self.region.within_reach(f, g, cells + step)]
        if not len(cells):
            return np.zeros(1, complex)
        local = self.region.local(f, g, cells + step, weights, lines=False)[0]
        return np.tensordot(np.exp(-1j * self.k_t @ cells.T), local, 1)

    def _floquet(self, f: Patch, g: Patch, step: Reals, weights: Complexes, k0: Reals) -> Complexes:
        """The rest, summed over the few Floquet waves below the cut."""
        spacings = 2 * np.pi / self.periods
        nearest = self.k_t - spacings * np.round(self.k_t / spacings)
        most = np.ceil(self.ladder.cut / spacings - 0.5)
        kx, ky = (nearest[:, [i]] + spacings[i] * np.r_[-most[i] : most[i] + 1] for i in (0, 1))
        k_rho = np.maximum(np.hypot(kx[:, :, None], ky[:, None]), LEAST_DECAY * k0)
        fitted = self.ladder.on_grid(weights, kx, ky)
        rest = (self.region.potentials(k_rho, k0) - fitted) / self.periods.prod()
        rest *= np.exp(1j * kx * step[0])[:, :, None] * np.exp(1j * ky * step[1])[:, None]

        def integral(term: Term) -> Complexes:
            left, right = (series.spectra(ky) for series in self.region.profiles(f, g, term))
            across = (left.conj()[..., None] * right[:, :, None]).reshape(*ky.shape, -1)
            left = f.x[term.along].spectra(kx)
            right = left if f == g else g.x[term.along].spectra(kx)
            mixed = right[..., None] * (rest[term.kernel] @ across)[:, :, None]
            return (left.conj().mT @ mixed.reshape(*kx.shape, -1)).reshape(len(kx), -1)

        return combine(f, g, integral)
