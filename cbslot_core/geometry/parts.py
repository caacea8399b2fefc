"""The parts of an element. Each checks what it can know by itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .checks import InputError, exceeds, number, positive, warn

LEAKY_SPACING = 2.0  # of vias, in diameters

_eps_r, _loss = partial(number, low=1), partial(number, low=0)


def _store(instance: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(instance, name, value)


def _check(instance: object, prefix: str, **rules: Callable[[str, Any], object]) -> None:
    """Pass each named field through its rule. One whose default is None may be None."""
    for name, rule in rules.items():
        value, default = getattr(instance, name), getattr(type(instance), name, 0)
        if value is not None or default is not None:
            _store(instance, **{name: rule(prefix + name, value)})


class _Dielectric:
    """What a cavity's filling and a cover's layer have in common."""

    eps_r: float
    loss_tangent: float

    @property
    def permittivity(self) -> complex:
        """Complex relative permittivity, for time going as exp(+jωt)."""
        return self.eps_r * (1 - 1j * self.loss_tangent)


@dataclass(frozen=True)
class Slot:
    """A rectangular slot along x.

    Parameters
    ----------
    length : extent along x, m.
    width : extent along y, m.
    gap : length of the feed gap along x, m. With None the slot has no port.
    feed : the gap's centre from the slot's centre, along x, m.
    shift : the slot's centre from the cavity's centre, along x, m.
    """

    length: float
    width: float
    gap: float | None = None
    feed: float = 0.0
    shift: float = 0.0

    def __post_init__(self) -> None:
        _check(self, "slot.", length=positive, width=positive, gap=positive)
        _check(self, "slot.", feed=number, shift=number)
        if self.gap is None:
            if self.feed:
                raise InputError("slot.feed is set on a slot with no gap; give slot.gap too")
            return
        if exceeds(self.gap, self.length):
            raise InputError(
                f"slot.gap ({self.gap:g} m) is longer than slot.length ({self.length:g} m); "
                "shorten the gap"
            )
        if exceeds(2 * abs(self.feed) + self.gap, self.length):
            raise InputError(
                f"slot.feed ({self.feed:g} m) puts the gap past the slot's end; keep it within "
                f"{(self.length - self.gap) / 2:g} m of the centre, or shorten slot.gap"
            )

    @property
    def finest(self) -> float:
        """The smallest of its sizes, m."""
        return min(self.width, self.gap or self.length)


@dataclass(frozen=True)
class Vias:
    """The fence of vias that a cavity's side walls stand for; see :meth:`Cavity.from_vias`."""

    diameter: float
    spacing: float

    def __post_init__(self) -> None:
        _check(self, "the vias' ", diameter=positive, spacing=positive)
        if exceeds(self.diameter, self.spacing):
            raise InputError(
                f"the vias' spacing ({self.spacing:g} m) is less than their diameter "
                f"({self.diameter:g} m), so they overlap; give the spacing from centre to centre"
            )

    @property
    def shrinkage(self) -> float:
        """How much closer the equivalent walls are than two rows of centres, d²/(0.95 p), m."""
        return self.diameter**2 / (0.95 * self.spacing)


@dataclass(frozen=True)
class Cavity(_Dielectric):
    """A closed metal box under the slots. Its centre is the element's centre.

    Parameters
    ----------
    length, width, depth : inner sizes along x, y and z, m.
    eps_r : relative permittivity of the filling.
    loss_tangent : dielectric loss of the filling, the same at every frequency.
    conductivity : of its six walls, S/m. With None they are perfect.
    vias : set by :meth:`from_vias`, for drawings, warnings and the default pitches.
    """

    length: float
    width: float
    depth: float
    eps_r: float = 1.0
    loss_tangent: float = 0.0
    conductivity: float | None = None
    vias: Vias | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        _check(self, "cavity.", length=positive, width=positive, depth=positive)
        _check(self, "cavity.", eps_r=_eps_r, loss_tangent=_loss, conductivity=positive)
        if not isinstance(self.vias, Vias | None):
            raise InputError(f"cavity.vias is {self.vias!r}; use Cavity.from_vias")

    @classmethod
    def from_vias(
        cls,
        length: float,
        width: float,
        depth: float,
        *,
        diameter: float,
        spacing: float,
        eps_r: float = 1.0,
        loss_tangent: float = 0.0,
        conductivity: float | None = None,
    ) -> "Cavity":
        """The solid box that acts as a fence of vias does, by a common empirical rule.

        Parameters
        ----------
        length, width : between the centres of opposite rows of vias, m.
        diameter, spacing : of the vias, the spacing from centre to centre, m.

        Warns
        -----
        ModelWarning : if the spacing is over twice the diameter, where the fence leaks.
        """
        vias = Vias(diameter, spacing)
        sizes = {"length": length, "width": width}
        for name, size in sizes.items():
            if not exceeds(positive(f"cavity.{name}", size), max(vias.diameter, vias.shrinkage)):
                raise InputError(
                    f"cavity.{name} ({size:g} m) leaves no room between vias of diameter "
                    f"{vias.diameter:g} m; use thinner vias or a larger cavity"
                )
        length, width = (size - vias.shrinkage for size in sizes.values())
        cavity = cls(length, width, depth, eps_r, loss_tangent, conductivity, vias)
        if exceeds(vias.spacing, LEAKY_SPACING * vias.diameter):
            warn(
                f"The vias' spacing is {vias.spacing / vias.diameter:.3g} times their diameter, "
                "so the fence leaks, which solid walls do not show; keep it to 2 or less."
            )
        return cavity

    @property
    def outline(self) -> tuple[float, float]:
        """The length and width that it takes up: those between the centres of any vias, m."""
        more = self.vias.shrinkage if self.vias else 0.0
        return self.length + more, self.width + more

    @property
    def lossless(self) -> bool:
        """Whether neither the filling nor the walls absorb."""
        return self.loss_tangent == 0 and self.conductivity is None


@dataclass(frozen=True)
class Probe:
    """A round wire from the cavity's floor to its roof, fed at the floor by a coaxial line.

    Parameters
    ----------
    x, y : its axis, from the cavity's centre, m.
    radius : in metres.
    shorted : True makes it a post, with no port.
    """

    x: float
    y: float
    radius: float
    shorted: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.shorted, bool | np.bool_):
            raise InputError(f"probe.shorted is {self.shorted!r}; give True or False")
        _check(self, "probe.", x=number, y=number, radius=positive)
        _store(self, shorted=bool(self.shorted))


@dataclass(frozen=True)
class Layer(_Dielectric):
    """One endless, flat dielectric layer of a cover. An air gap has ``eps_r=1``.

    Parameters
    ----------
    thickness : in metres.
    eps_r : relative permittivity.
    loss_tangent : dielectric loss, the same at every frequency.
    """

    thickness: float
    eps_r: float = 1.0
    loss_tangent: float = 0.0

    def __post_init__(self) -> None:
        _check(self, "layer.", thickness=positive, eps_r=_eps_r, loss_tangent=_loss)
