"""A cavity with probes and posts, each carrying a uniform current from floor to roof.

With the slots shut the cavity is a planar circuit, (∇² + k²) G = −δ. A probe then has the
impedance jωμ0 h G, and makes H = (∂G/∂y, −∂G/∂x) on the roof. Outside a round wire of radius a the
field is J0(ka) times that of its axis. So the sums are taken for a thin Gaussian core, which the
ladder can handle, and only the wire's own inductance is put right afterwards.
"""

from functools import partial

import numpy as np
from scipy import special

from ..geometry import Slot, SlotArray
from ..geometry.checks import Complexes, Numbers, Reals
from ..spectral.gaussians import DECAYED
from ..spectral.patches import Patch, Term, combine
from ..spectral.series import Part, Series
from ..spectral.shapes import Bumps
from .cavity import Box
from .lines import ZETA0, decay
from .region import Band, Model

CORE = 0.1  # the Gaussian's standard deviation over the thinnest wire's radius


class ProbedBox(Box):
    """The inside of a cavity that holds the array's ``probes``."""

    def __init__(self, array: SlotArray, band: Band, model: Model):
        super().__init__(array, band, model)
        self.places = np.array([(probe.x, probe.y) for probe in array.probes])
        self.radii = np.array([probe.radius for probe in array.probes])
        self.blur = CORE * self.radii.min()
        core = Series((Part(Bumps((self.blur,))),), 2**0.5 * DECAYED * self.blur)
        # Its last function is the loop (−∂/∂y, ∂/∂x) of the core, which is −H.
        self.core = Patch(Slot(2 * core.half, 2 * core.half), core, core)

    def _planar(self, k_rho: Numbers, k0: Numbers, mu: Complexes, own: bool) -> Complexes:
        """G, or the probes' ``own`` impedance. Both come from the TM line, with Z_s at its ends."""
        depth, wall = self.cavity.depth, self.surface_impedance(k0)
        k2 = k0**2 * self.cavity.permittivity
        gamma = decay(k_rho**2 - k2 * mu[2], k0)
        x = gamma * depth / 2 / np.tanh(gamma * depth / 2)
        green = 1 / (gamma**2 + 2j * wall * k2 * x / (k0 * ZETA0 * depth))
        series = 1j * k0 * ZETA0 * mu[2] * depth + 2 * wall * (1 + k2 * mu[2] * (1 - x) / gamma**2)
        return (green * series if own else green)[None]

    def _outside(self, k0: Reals) -> tuple[Complexes, Complexes]:
        """The wavenumber (F, 1), and each wire's field over that of the core, (F, probes)."""
        k = k0[:, None] * self.cavity.permittivity**0.5
        return k, special.jv(0, k * self.radii) * np.exp((k * self.blur) ** 2 / 2)

    def probe_fields(self, f: Patch, here: Reals, k0: Reals) -> Complexes:
        """What a unit current in each probe impresses on ``f``: (F, places, M, probes)."""
        kernel = self.split(k0, partial(self._planar, own=False), power=2)
        pairs = np.repeat(here, len(self.places), 0), np.tile(self.places, (len(here), 1))

        def integral(term: Term) -> Complexes | None:
            return None if term.kernel else self.integral(f, self.core, *pairs, term, *kernel)

        fields = combine(f, self.core, integral)[..., -1].reshape(k0.size, len(here), -1, f.size)
        return fields.mT * self._outside(k0)[1][:, None, None]

    def probe_impedance(self, k0: Reals) -> Complexes:
        """The probes' impedance matrix while the slots are shut, (F, probes, probes), Ω."""
        kernel, count = self.split(k0, partial(self._planar, own=True), power=2), len(self.places)
        pairs = np.repeat(self.places, count, 0), np.tile(self.places, (count, 1))
        z = self.integral(self.core, self.core, *pairs, Term(0, False, False), *kernel)
        k, factor = self._outside(k0)
        z = z.reshape(-1, count, count) * factor[:, :, None] * factor[:, None]
        # Alone, a wire has G = −J0 Y0/4 and the core −Ei(k²σ²)/4π. The rest of G is the same.
        j0, y0 = special.jv(0, k * self.radii), special.yv(0, k * self.radii)
        own = j0**2 * special.expi((k * self.blur) ** 2) / np.pi - j0 * y0
        series = 1j * k0 * ZETA0 * self.cavity.depth + 2 * self.surface_impedance(k0)
        return z + (series[:, None] * own / 4)[..., None] * np.eye(count)
