"""Where a cover sends the power: through its top, and along it in surface waves."""

from collections.abc import Callable
from math import ceil, pi

import numpy as np

from ..geometry.checks import Complexes, Reals
from ..spectral.patches import Patch
from ..spectral.path import gauss
from ..spectral.sommerfeld import bessel_sum
from .cover import KINDS, guided_waves
from .lines import ZETA0, potentials
from .open import Open
from .region import Region

HALVINGS = 40  # of a panel in θ, for the sharpest leaky wave
MOST_PANELS = 2000
FLAT = 1e-9  # the error allowed on such a panel, of the whole integral


def _resolve(transmission: Callable[[Reals], Complexes], panels: int) -> tuple[Reals, Reals]:
    """Nodes in θ, and their weights times each line's |t|² Y_top sin θ cos θ, in units of n/ζ0.

    A leaky wave is a needle that no node need touch, but the phase of t jumps by π across it.
    """

    def sample(edges: Reals) -> tuple[Reals, Complexes, Reals]:
        theta, weights = gauss(edges)
        t = transmission(theta)
        return theta, t, abs(t) ** 2 * [np.cos(theta) ** 2, 1 + 0 * theta] * np.sin(theta) * weights

    edges = np.linspace(0, pi / 2, panels + 1)
    for _ in range(HALVINGS):
        middles = (edges[1:] + edges[:-1]) / 2
        _, t, fine = sample(np.sort(np.r_[edges, middles]))
        error = [part.reshape(2, middles.size, -1).sum(-1) for part in (fine, sample(edges)[2])]
        jumps = (abs(np.angle(t[:, 1:] * t[:, :-1].conj())) > 1).any(0)
        rough = (np.r_[jumps, False] | np.r_[False, jumps]).reshape(middles.size, -1).any(1)
        rough |= (abs(error[0] - error[1]) > FLAT * fine.sum()).any(0)
        if not rough.any() or edges.size > panels + MOST_PANELS:  # rounding has taken over
            break
        edges = np.sort(np.r_[edges, middles[rough]])
    return sample(edges)[::2]


class Outflow(Region):
    """A meter, not a place: ½ vᴴ Y v is the power that leaves a cover at one frequency.

    The first axis of its admittances holds what is radiated, and then what is guided.
    """

    def __init__(self, region: Open, k0: float):
        array, cover, eps_r = region.array, region.array.cover, region.array.eps_r_above
        self.region, k, size = region, k0 * eps_r**0.5, np.hypot(array.extent, array.row_extent)
        height = sum(layer.thickness * layer.eps_r**0.5 for layer in cover)
        panels = 2 + ceil(k * size / 4 + k0 * height)
        theta, weights = _resolve(lambda theta: region.lines(k * np.sin(theta), k0)[1], panels)

        waves = guided_waves(k0, cover, eps_r)
        self.k_rho = np.r_[k * np.sin(theta), [wave.beta for wave in waves]]
        lines = np.zeros((2, 2, self.k_rho.size), complex)
        lines[:, 0, : theta.size] = weights * k**2 * eps_r**0.5 / ZETA0
        for i, wave in enumerate(waves, theta.size):  # the path passes above each pole
            lines[KINDS.index(wave.kind), 1, i] = (-1j * pi * wave.residue * wave.beta).real
        self.weights = potentials(lines, self.k_rho).reshape(4, -1).T / (2 * pi)

    def admittance(self, f: Patch, g: Patch, here: Reals, there: Reals, k0: Reals) -> Complexes:
        return self.region.smooth(
            f, g, there - here, lambda rho: bessel_sum(self.k_rho, self.weights, rho)
        )
