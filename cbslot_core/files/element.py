"""An array's geometry, from the tables of a design file and back to them."""

import re
import warnings
from collections.abc import Callable
from math import inf, nextafter
from typing import Any, TypeVar

from ..geometry import Cavity, Layer, Probe, Slot, SlotArray
from ..geometry.checks import InputError, ModelWarning
from . import schema

T = TypeVar("T")


def build_array(tables: schema.Tables) -> SlotArray:
    """The array that a file's tables describe."""
    schema.require(tables, "slot", "length", "width", "gap")
    layout, typed = dict(tables.get("array", {})), tables["slot"]
    slots = _parts(tables, "slot", lambda offset=0.0, **sizes: Slot(**sizes))
    if len(typed) > 1 or "offset" in typed[0]:
        if "offsets" in layout:
            raise InputError(
                "array.offsets repeats one [slot] that has no offset of its own; remove it, and "
                "give each [[slot]] its offset"
            )
        layout["offsets"] = [one.get("offset", 0.0) for one in typed]
    cavity = _cavity(tables)
    if cavity and cavity.vias:  # neighbours share a fence
        layout.setdefault("pitch", tables["cavity"]["width"])
        if layout.get("rows", 1) > 1 or "endless" in tables:
            layout.setdefault("row_pitch", tables["cavity"]["length"])
    probes = _parts(tables, "probe", Probe, "x", "y", "radius")
    cover = _parts(tables, "cover", Layer, "thickness", "eps_r")
    try:
        slot = slots if len(slots) > 1 else slots[0]
        return SlotArray(slot, cavity, probes=probes, cover=cover, **layout)
    except InputError as error:
        message = str(error)
    if "offset" in typed[0] or len(typed) > 1:  # the solver knows a slot by its offset
        names = [schema.item("slot", n, len(typed)) for n in range(len(typed))]
        places = [f"{y:g}" for y in layout["offsets"]]
        for name, y in zip(names, places, strict=True):
            if places.count(y) == 1:
                message = message.replace(f"the slot at offset {y} m: slot", name)
        found = re.match(r"offsets .*? at (?:\S+ and )?(\S+) m", message)
        if found and found[1] in places:
            last = dict(zip(places, names, strict=True))[found[1]]
            message = message.replace("offsets", f"{last}.offset", 1)
    raise InputError(message)


def _parts(tables: schema.Tables, name: str, make: Callable[..., T], *keys: str) -> tuple[T, ...]:
    parts, typed = [], schema.require(tables, name, *keys) if name in tables else []
    for n, values in enumerate(typed):
        try:
            parts.append(make(**values))
        except InputError as error:
            own = f"{schema.item(name, n, len(typed))}."
            raise InputError(re.sub(r"\b(?:slot|probe|layer)\.(?=\w)", own, str(error))) from None
    return tuple(parts)


def _cavity(tables: schema.Tables) -> Cavity | None:
    if tables.get("cavity", {}) is None:
        if "vias" in tables:
            raise InputError('[vias] are a cavity\'s walls, but cavity is "none"; keep one')
        return None
    sizes = schema.require(tables, "cavity", "length", "width", "depth")
    if "vias" not in tables:
        return Cavity(**sizes)
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # the solve repeats it
        return Cavity.from_vias(**sizes, **schema.require(tables, "vias", "diameter", "spacing"))


def in_the_files_terms(message: str) -> str:
    """A message of the solver's, with its parts named as a file names them, counted from 1."""
    message = re.sub(r"(probe|cover)s?\[(\d+)\]", lambda m: f"{m[1]}.{int(m[2]) + 1}", message)
    message = re.sub(r"^(probe\.\d+) at ([xy]) = (\S+ m)", r"\1.\2 (\3)", message)
    message = re.sub(r"(most of it in cover\.\d+)", r"\1.thickness", message)
    return message.replace("the vias' ", "vias.")


def fence(cavity: Cavity) -> tuple[float, float]:
    """The length and width between the centres of the vias, or else between the walls, m."""
    shrinkage = cavity.vias.shrinkage if cavity.vias else 0.0

    def undone(size: float) -> float:  # the shortest number that gives the size back exactly
        near = size + shrinkage
        tried = [float(f"{near:.12g}"), near, nextafter(near, 0), nextafter(near, inf)]
        return next((one for one in tried if one - shrinkage == size), near)

    return undone(cavity.length), undone(cavity.width)


def array_tables(array: SlotArray) -> schema.Tables:
    """The tables from which :func:`build_array` makes this array, without unused newer keys."""

    def used(part: object, **unused: Any) -> dict[str, Any]:
        return {k: v for k, v in vars(part).items() if k not in unused or v != unused[k]}

    layout, cavity = used(array, rows=1), array.cavity
    slots = [used(one, feed=0, shift=0) | {"gap": one.gap or schema.NONE} for one in array.slots]
    if isinstance(array.slot, tuple):
        slots = [one | {"offset": y} for one, y in zip(slots, layout.pop("offsets"), strict=True)]
    else:
        del slots[1:]
    return {
        "slot": slots,
        "cavity": cavity
        and vars(cavity) | dict(zip(("length", "width"), fence(cavity), strict=True)),
        "vias": cavity and cavity.vias and vars(cavity.vias),
        "probe": [used(one, shorted=False) for one in array.probes],
        "cover": [vars(one) for one in array.cover],
        "array": layout | ({"eps_r_below": None} if cavity else {}),
    }
