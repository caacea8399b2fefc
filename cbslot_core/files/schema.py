"""The keys of a design file: which there are, and how each is read and written.

A key keeps its meaning and its default in every release. A file is written in the lowest format
that holds it, so that an earlier release reads all that it can solve.
"""

import json
from difflib import get_close_matches
from typing import Any

from ..geometry import limits
from ..geometry.checks import InputError, positive
from ..results.ports import TAPERS
from ..solver import TRANSVERSE
from . import units
from .scans import MAX_ANGLES
from .text import fold, one_line, shown

FORMAT = 2
NONE = "none"  # for a cavity, or a slot's gap
TOP = ""  # the keys before the first [table]

# Each key's kind: a kind of unit, "text", "flag", "complex" ohms, a tuple of keywords, the limit
# of a count, or a list that holds the kind of its items.
KEYS: dict[str, dict[str, Any]] = {
    TOP: {
        "format": FORMAT,
        "title": "text",
        "reference_frequency": "frequency",
        "method": limits.METHODS,
        "transverse": TRANSVERSE,
        "tolerance": "number",
    },
    "slot": dict.fromkeys(("length", "width", "gap", "feed", "shift", "offset"), "length"),
    "cavity": {
        "length": "length",
        "width": "length",
        "depth": "length",
        "eps_r": "number",
        "loss_tangent": "number",
        "conductivity": "conductivity",
    },
    "vias": {"diameter": "length", "spacing": "length"},
    "probe": {"x": "length", "y": "length", "radius": "length", "shorted": "flag"},
    "cover": {"thickness": "length", "eps_r": "number", "loss_tangent": "number"},
    "array": {
        "count": limits.MAX_PORTS,
        "offsets": ["length"],
        "pitch": "length",
        "rows": limits.MAX_PORTS,
        "row_pitch": "length",
        "eps_r_above": "number",
        "eps_r_below": "number",
    },
    "sweep": {
        "start": "frequency",
        "stop": "frequency",
        "points": limits.MAX_FREQUENCIES,
        "frequencies": ["frequency"],
    },
    "endless": {
        "start": "angle",
        "stop": "angle",
        "points": MAX_ANGLES,
        "angles": ["angle"],
        "planes": ["angle"],
    },
    "drive": {
        "amplitudes": ["number"],
        "phases": ["angle"],
        "scan_angle": "angle",
        "scan_plane": "angle",
        "phased_at": "frequency",
        "taper": TAPERS,
        "side_lobes": "level",
        "load": ["complex"],
    },
    "output": {
        "reference_impedance": "impedance",
        "match_level": "level",
        "pattern_frequency": "frequency",
        "pattern_planes": ["angle"],
    },
}
TABLES = [name for name in KEYS if name != TOP]
LISTED = ("slot", "probe", "cover")  # tables of which a file may have several, as [[probe]]
# What format 1 lacks, besides several [[slot]], a gap of "none" and transverse "full".
_NEWER = {
    *("vias", "probe", "cover", "endless", "feed", "shift", "offset", "conductivity"),
    *("rows", "row_pitch", "scan_plane", "phased_at", "taper", "side_lobes"),
}
# Other words for the same things, which spelling alone would not lead to. They are only suggested.
_SYNONYMS = {
    "depth": "height thickness",
    "eps_r": "permittivity epsilon er εr ε_r dk",
    "loss_tangent": "tan_delta tand df",
    "pitch": "spacing period",
    "count": "elements cavities n",
    "points": "step steps n",
    "scan_angle": "scan theta scan_theta",
    "scan_plane": "phi scan_phi azimuth",
    "angles": "theta",
    "planes": "phi",
    "thickness": "height depth",
    "radius": "diameter",
    "spacing": "pitch",
    "shorted": "post",
    "conductivity": "sigma",
    "taper": "window",
    "side_lobes": "sll",
    "probe": "post posts coax pin",
    "cover": "layer layers radome superstrate",
    "endless": "infinite periodic scan",
    "reference_frequency": "f0",
    "reference_impedance": "z0",
    "title": "name",
    "format": "version",
}
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# Each a dict of values, or for those LISTED a list of dicts. The cavity may be None.
Tables = dict[str, Any]


def read(document: dict[str, Any]) -> Tables:
    """Check a parsed file's keys, and return its tables with their values in SI units."""
    if not document:
        raise InputError("the file holds no design; `cbslot init` writes one to start from")
    for key, value in document.items():  # first, since a newer format may have any keys
        if fold(key) == "format" and units.whole_number("format", value) > FORMAT:
            raise InputError(
                f"format is {shown(value)}, and this release reads up to {FORMAT}; upgrade cbslot"
            )
    top = _known(TOP, document)
    typed = {name: top.pop(name) for name in TABLES if name in top}
    f0 = None
    if "reference_frequency" in top:
        f0 = units.quantity("reference_frequency", top["reference_frequency"], "frequency")
        positive("reference_frequency", f0)

    tables: Tables = {}
    for name, table in {TOP: top, **typed}.items():
        items = table if name in LISTED and isinstance(table, list) and table else [table]
        if name == "cavity" and _is_none(table):
            tables[name] = None
        elif all(isinstance(one, dict) for one in items):
            found = [_values(name, item(name, n, len(items)), t, f0) for n, t in enumerate(items)]
            tables[name] = found if name in LISTED else found[0]
        else:
            header = f"[[{name}]] for each," if name in LISTED else f"one [{name}]"
            raise InputError(f"{name} is {shown(table)}; write {header} with its keys below it")
    tables[TOP].pop("format", None)
    return tables


def item(name: str, index: int, count: int) -> str:
    """What a message calls one of ``count`` tables of a name: ``probe.2``, or ``probe`` alone."""
    return name if count == 1 else f"{name}.{index + 1}"


def _is_none(value: object) -> bool:
    return isinstance(value, str) and fold(value) == NONE


def _values(name: str, label: str, typed: dict[str, Any], f0: float | None) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in _known(name, typed, label).items():
        unfed = key == "gap" and _is_none(value)
        values[key] = None if unfed else read_value(_path(label, key), value, KEYS[name][key], f0)
    return values


def require(tables: Tables, name: str, *keys: str) -> Any:
    """Return a table, or a list of them, which must be there and hold ``keys``."""
    if name not in tables:
        other = '. For slots with no cavity, write cavity = "none" at the top' * (name == "cavity")
        raise InputError(f"[{name}] is missing; add it, with {', '.join(keys)}{other}")
    items = tables[name] if name in LISTED else [tables[name]]
    for n, table in enumerate(items):
        for key in (key for key in keys if key not in table):
            unfed = ', as "none" for a slot with no port' * (key == "gap")
            label = item(name, n, len(items))
            raise InputError(f"{label}.{key} is missing; add it under [{name}]{unfed}")
    return tables[name]


def write(tables: Tables) -> str:
    """The text that :func:`read` turns back into ``tables``. Values of None are left out."""
    lines, newer = [f'cavity = "{NONE}"'] * (tables["cavity"] is None), False
    for name, kinds in KEYS.items():
        items = tables[name] if name in LISTED else [tables[name] or {}]
        double = name in LISTED and (name != "slot" or len(items) > 1)
        for table in items:
            given = {key: table[key] for key in kinds if table.get(key) is not None}
            if given and name != TOP:
                lines.append(f"\n[[{name}]]" if double else f"\n[{name}]")
            lines += [f"{k} = {write_value(v, kinds[k])}" for k, v in given.items()]
            newer |= bool(given and _NEWER & {name, *given})
            newer |= given.get("gap") == NONE or given.get("transverse") == "full"
    return "\n".join([f"format = {1 + newer}", *lines]) + "\n"


def _path(table: str, key: str) -> str:
    return f"{table}.{key}".lstrip(".")


def _known(table: str, typed: dict[str, Any], label: str = TOP) -> dict[str, Any]:
    """A table with its keys in their standard spelling."""
    allowed = [*KEYS[table], *(TABLES if table == TOP else [])]
    spelled: dict[str, str] = {}
    for spelling in typed:
        key = fold(spelling)
        if key not in allowed:
            name = _path(label, one_line(spelling, 40))
            raise InputError(f"{name} is an unknown key; {_suggest(table, key, allowed)}")
        if key in spelled:
            raise InputError(
                f"{_path(label, key)} is given twice, as {shown(spelled[key])} and "
                f"{shown(spelling)}; " + ("spell them alike" if key in LISTED else "keep one")
            )
        spelled[key] = spelling
    return {key: typed[spelling] for key, spelling in spelled.items()}


def _suggest(table: str, key: str, allowed: list[str]) -> str:
    """What may have been meant by a key that ``table`` does not have."""
    homes = [f"under [{name}]" for name in TABLES if key in KEYS[name]]
    if key in KEYS[TOP] or key == "cavity":
        return "it belongs at the top of the file, before the first [table]"
    near = [name for name in allowed if key in _SYNONYMS.get(name, "").split()]
    near += get_close_matches(key[:40], allowed, 1)
    guess = f"did you mean {near[0]}?" if near else ""
    if near == ["radius"] and key == "diameter":
        return "give radius, which is half of it"
    if homes:
        return f"it belongs {' or '.join(homes)}" + f", or {guess}" * bool(near and table)
    return guess or f"the keys here are {', '.join(allowed)}"


def read_value(key: str, value: object, kind: Any, f0: float | None) -> Any:
    """One typed value of a kind that ``KEYS`` lists, in SI units."""
    if isinstance(kind, list):
        if not isinstance(value, list):
            if isinstance(value, str) and "," in value:
                raise InputError(
                    f"{key} is {shown(value)}, and its comma could be a decimal comma or "
                    "separate two values; write a decimal point, or a list in brackets"
                )
            return [read_value(key, value, kind[0], f0)]
        if not value:
            raise InputError(f"{key} is an empty list; give values, or remove the line")
        return [read_value(f"{key} (item {n})", v, kind[0], f0) for n, v in enumerate(value, 1)]
    if isinstance(kind, int):
        return units.whole_number(key, value, kind)
    if isinstance(kind, tuple):
        for keyword in kind:
            if fold(str(value)) == fold(keyword):
                return keyword
        raise InputError(f"{key} is {shown(value)}; choose {' or '.join(map(shown, kind))}")
    if kind == "flag":
        if (flag := _FLAGS.get(fold(str(value)))) is None:
            raise InputError(f"{key} is {shown(value)}; write true or false")
        return flag
    if kind == "text":
        if not isinstance(value, str):
            raise InputError(f"{key} is {shown(value)}; put it in quotes")
        return value
    return (
        units.impedance(key, value) if kind == "complex" else units.quantity(key, value, kind, f0)
    )


def write_value(value: Any, kind: Any) -> str:
    """The TOML that :func:`read_value` turns back into ``value``."""
    if isinstance(kind, list):
        if not isinstance(value, list | tuple):
            return write_value(value, kind[0])
        items = [write_value(item, kind[0]) for item in value]
        if len(short := ", ".join(items)) <= 80:
            return f"[{short}]"
        return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
    if kind in ("length", "frequency", "angle") and value != NONE:
        return f'"{units.written(value, kind)}"'
    if kind == "complex":
        return f'"{value.real!r}{value.imag:+}j ohm"' if value.imag else repr(value.real)
    # JSON's numbers and strings are TOML's too, but for one control character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
