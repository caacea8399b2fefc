"""Dielectric layers over the slots, and the surface waves that they guide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import atan2, ceil, pi, tanh

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import Layer, SlotArray
from ..geometry.checks import Complexes
from .lines import stack
from .open import Open
from .region import Band, Model

KINDS = ("TE", "TM")
UNBOUND = 1e-6  # α/k0 below which a wave is at its cut-off, and carries as little of the power
CIRCLE = np.exp(2j * pi * (np.arange(32) + 0.5) / 32)


class Cover(Open):
    """An array's ``cover``, and the half space beyond it."""

    nearest = 1e-4  # a cover that resonates at broadside has a leaky wave near k_ρ = 0

    def __init__(self, array: SlotArray, band: Band, model: Model):
        densest = max(array.eps_r_above, *(abs(layer.permittivity) for layer in array.cover))
        super().__init__(array, band, model, densest**0.5)

    def lines(self, k_rho: ArrayLike, k0: ArrayLike) -> tuple[Complexes, Complexes]:
        return stack(k_rho, k0, self.array.cover, self.array.eps_r_above)


@dataclass(frozen=True)
class SurfaceWave:
    """A wave that a cover guides along the ground plane. The layers' loss is left out.

    Attributes
    ----------
    kind, order : "TM" and 0 for the wave that every cover guides; the first TE wave has order 1.
    beta : its wavenumber along the plane, rad/m.
    alpha : its rate of decay above the cover, 1/m.
    residue : that of the line's admittance at k_ρ = β, S/m.
    """

    kind: str
    order: int
    beta: float
    alpha: float
    residue: complex

    @property
    def name(self) -> str:
        """Such as "TM0"."""
        return f"{self.kind}{self.order}"


def _turns(alpha: float, k0: float, cover: Sequence[Layer], eps_r: float, tm: bool) -> float:
    """Prüfer's angle from the ground up, less what a wave that decays as α needs, in half turns.

    It falls steadily with α and is whole at each wave, so none can be missed, however close.
    """
    angle = pi / 2 * tm  # tan(angle) = k0 ψ/(p ψ′), with ψ = E and p = 1, or ψ = H and p = 1/ε
    for layer in cover:
        p = (1 / layer.eps_r if tm else 1) / k0
        square = k0**2 * (layer.eps_r - eps_r) - alpha**2
        rate = abs(square) ** 0.5 or 1e-15 * k0
        if square > 0:
            angle = _stretch(_stretch(angle, p * rate) + rate * layer.thickness, 1 / (p * rate))
        else:
            t, sine, cosine = tanh(rate * layer.thickness), np.sin(angle), np.cos(angle)
            after = atan2(sine + cosine * t / (p * rate), cosine + sine * t * p * rate)
            angle += (after - angle + pi) % (2 * pi) - pi
    return (angle - atan2(k0, -alpha / eps_r**tm)) / pi


def _stretch(angle: float, factor: float) -> float:
    """The angle whose tangent is ``factor`` times as large, in the same half turn."""
    whole = pi * round(angle / pi)
    return whole + atan2(factor * np.sin(angle - whole), np.cos(angle - whole))


def guided_waves(k0: float, cover: Sequence[Layer], eps_r: float) -> list[SurfaceWave]:
    """Every surface wave of ``cover`` under the medium ``eps_r``, the slowest first."""
    from scipy import optimize  # here, since it is slow to load and few arrays need it

    cover = [replace(layer, loss_tangent=0.0) for layer in cover]
    most = k0 * (max([eps_r, *(layer.eps_r for layer in cover)]) - eps_r) ** 0.5
    waves = []
    for tm, kind in enumerate(KINDS if most > UNBOUND * k0 else ()):

        def turns(alpha: float, whole: int = 0, tm: int = tm) -> float:
            return _turns(alpha, k0, cover, eps_r, bool(tm)) - whole

        orders = range(ceil(turns(UNBOUND * k0)))
        alphas = [optimize.brentq(turns, UNBOUND * k0, most, (n,), 1e-15 * k0) for n in orders]
        for n, alpha in enumerate(alphas):
            # Y is meromorphic in α, so a circle that holds one pole gives its residue.
            radius = min(abs(alpha - other) for other in [0, *alphas[:n], *alphas[n + 1 :]]) / 2
            around = alpha + radius * CIRCLE
            k_rho = np.sqrt(around**2 + k0**2 * eps_r)
            residue = np.mean(stack(k_rho, k0, cover, eps_r)[0][tm] * radius * CIRCLE)
            beta = (alpha**2 + k0**2 * eps_r) ** 0.5
            waves.append(SurfaceWave(kind, n + 1 - tm, beta, alpha, residue.item() * alpha / beta))
    return sorted(waves, key=lambda wave: -wave.beta)
