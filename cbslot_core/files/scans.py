"""The scan angles over which a design's endless array is swept."""

from dataclasses import dataclass
from math import degrees, pi
from typing import Any

import numpy as np

from ..geometry.checks import InputError, Reals, finite

MAX_PLANES = 12
MAX_ANGLES = 3601
_SPAN = {"start": 0.0, "stop": 88 * (pi / 180), "points": 45}


@dataclass(frozen=True)
class Scans:
    """Every one of the ``angles`` θ in every one of the ``planes`` φ, rad.

    The angles are stored in increasing order, each once. A negative one leans towards φ + π.
    """

    angles: tuple[float, ...] = tuple(np.linspace(0, _SPAN["stop"], int(_SPAN["points"])))
    planes: tuple[float, ...] = (0.0, pi / 4, pi / 2)

    def __post_init__(self) -> None:
        for name, most, reach in (("angles", MAX_ANGLES, 90), ("planes", MAX_PLANES, 360)):
            values = np.ravel(finite(f"endless.{name}", getattr(self, name)))
            if not 0 < values.size <= most or degrees(abs(values).max()) > reach + 1e-11:
                raise InputError(
                    f"endless.{name} must list 1 to {most} angles, each within {reach} deg"
                )
            values = np.unique(values) if name == "angles" else values
            object.__setattr__(self, name, tuple(dict.fromkeys(values.tolist())))

    @classmethod
    def from_table(cls, table: dict[str, Any]) -> "Scans":
        """Read the ``[endless]`` table of a file."""
        own = {key: value for key, value in table.items() if key not in _SPAN}
        if "angles" in own:
            if own != table:
                raise InputError(
                    "endless.angles stands beside start, stop or points; keep one form"
                )
            return cls(**own)
        start, stop, points = (table.get(key, default) for key, default in _SPAN.items())
        for key, value in (("start", start), ("stop", stop)):
            if abs(value) > pi / 2:
                raise InputError(
                    f"endless.{key} is {degrees(value):g} deg; keep within 90 deg of broadside"
                )
        if stop < start:
            raise InputError("endless.stop is below endless.start; swap them")
        if (points == 1) != (start == stop):
            raise InputError(
                f"endless.points is {points}; give 1 if start equals stop, or else 2 or more"
            )
        return cls(tuple(np.linspace(start, stop, points)), **own)

    def table(self) -> dict[str, Any]:
        """The table from which :meth:`from_table` makes these scans."""
        return (span(np.array(self.angles)) or {"angles": self.angles}) | {"planes": self.planes}


def span(values: Reals) -> dict[str, Any]:
    """The start, stop and points that give exactly these values, or nothing if none do."""
    if values.size > 1 and np.array_equal(values, np.linspace(values[0], values[-1], values.size)):
        return {"start": float(values[0]), "stop": float(values[-1]), "points": values.size}
    return {}
