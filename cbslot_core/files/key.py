"""The name of one number in a design file, and how to put another value there."""

from copy import deepcopy
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from ..geometry.checks import InputError
from . import schema, units
from .text import fold, shown

# For each kind of number: the unit in which it is shown, and in which it stands in the table.
_UNITS = {
    "length": ("mm", "m"),
    "frequency": ("GHz", "Hz"),
    "angle": ("deg", "deg"),
    "impedance": ("ohm", "ohm"),
    "conductivity": ("MS/m", "S/m"),
    "level": ("dB", "dB"),
}


@dataclass(frozen=True)
class Key:
    """A number of a design file, as ``slot.length``, or ``probe.2.x`` for an item of a list.

    Attributes
    ----------
    path : the names, and the items counted from 1, that lead to it.
    kind : as in ``schema.KEYS``, of one item if the key holds a list.
    """

    path: tuple[str | int, ...]
    kind: Any

    @classmethod
    def named(cls, text: str) -> "Key":
        """Read a key's name. Its table may be left out if no other table has that key."""
        words = [fold(word) for word in text.replace("[", ".").replace("]", "").split(".")]
        names = [word for word in words if not word.isdecimal()]
        known = _numeric_keys()
        fits = [name for name in known if ".".join(names) in (name, name.split(".")[-1])]
        if len(fits) > 1:
            raise InputError(f"{shown(text)} could be {' or '.join(fits)}; name one")
        if not fits:
            near = get_close_matches(".".join(names)[:60], known, 1)
            hint = f"did you mean {near[0]}?" if near else f"choose from {', '.join(known)}"
            raise InputError(f"{shown(text)} is not a number of a design file; {hint}")
        table = fits[0].split(".")[: -len(names)]
        return cls((*table, *(int(w) if w.isdecimal() else w for w in words)), known[fits[0]])

    def __str__(self) -> str:
        return ".".join(map(str, self.path))

    def read(self, text: str, f0: float | None) -> float:
        """A value as it would be typed in the file, in SI units."""
        return schema.read_value(str(self), text, self.kind, f0)

    def unit(self, in_table: bool = False) -> tuple[str, float]:
        """The unit in which a value is shown, or tabulated, and its size in SI units."""
        if self.kind not in _UNITS:
            return "", 1.0
        name = _UNITS[self.kind][in_table]
        return name, units.quantity("", f"1 {name}", self.kind)

    def label(self, value: float, digits: int = 6) -> str:
        """A value with its unit."""
        name, size = self.unit()
        return f"{value / size:z.{digits}g} {name}".strip()

    def put(self, document: dict[str, Any], text: str) -> dict[str, Any]:
        """A copy of a parsed file, as if ``text`` had been typed for this key."""
        return self._put(deepcopy(document), self.path, text)

    def _put(self, node: Any, path: tuple[str | int, ...], text: str) -> Any:
        if path and isinstance(path[0], int):
            items = node if isinstance(node, list) else [] if node is None else [node]
            if not 1 <= path[0] <= len(items):
                raise InputError(f"there is no {self}: the file lists {len(items)}, counted from 1")
            items[path[0] - 1] = self._put(items[path[0] - 1], path[1:], text)
            return items
        if isinstance(node, list):
            if len(node) > 1:
                raise InputError(
                    f"{self} has {len(node)} values in the file; name one by its number, from 1, "
                    "as in array.offsets.2 or probe.2.x"
                )
            return [self._put(item, path, text) for item in node]
        if not path:
            return text
        if not isinstance(node, dict | None):
            raise InputError(f"there is no {self}: the file gives {self.path[0]} as {shown(node)}")
        table = node or {}
        spelling = next((name for name in table if fold(name) == path[0]), path[0])
        return table | {spelling: self._put(table.get(spelling), path[1:], text)}


def _numeric_keys() -> dict[str, Any]:
    found = {}
    for table, kinds in schema.KEYS.items():
        for name, kind in kinds.items():
            kind = kind[0] if isinstance(kind, list) else kind
            kind = "impedance" if kind == "complex" else kind
            if name != "format" and (isinstance(kind, int) or kind in list(units.UNITS)):
                found[f"{table}.{name}".lstrip(".")] = kind
    return found
