"""The full-wave tables and the benchmark's record, which ship in the package."""

import json
from pathlib import Path

import numpy as np

from ..geometry import Cavity, Layer, Probe, Slot, SlotArray
from ..geometry.cases import LAMBDA0
from ..geometry.checks import InputError, Numbers


def data_file(name: str) -> Path:
    """The path of one of the package's data files. ``data_file("README.md")`` describes them.

    A name that the package lacks is sought in ``data`` and ``book/data`` under the working
    directory, so that a table of your own can sit beside a notebook.
    """
    folders = [Path(__file__).parent / "data", Path("data"), Path("book", "data")]
    path = next((p for folder in folders if (p := folder / name).is_file()), None)
    if path is None:
        known = sorted({p.stem for folder in folders for p in folder.glob(f"*{Path(name).suffix}")})
        remedy = (
            f"choose from {', '.join(known)}"
            if known
            else "copy it to a folder named data or book/data beside this notebook"
        )
        raise InputError(f"the table {name} was not found; {remedy}")
    return path


def load_table(name: str) -> dict[str, Numbers]:
    """Read the full-wave table ``<name>.csv``, joining ``re_z`` and ``im_z`` into ``z``."""
    lines = data_file(f"{name}.csv").read_text("utf-8-sig").splitlines()
    header, *rows = (line for line in lines if not line.startswith("#"))
    columns = dict(zip(header.split(","), np.loadtxt(rows, delimiter=",", ndmin=2).T, strict=True))
    for key in [key[3:] for key in columns if key.startswith("re_")]:
        columns[key] = columns.pop(f"re_{key}") + 1j * columns.pop(f"im_{key}")
    return columns


def load_case(name: str) -> SlotArray:
    """The geometry of the full-wave table ``name``, from the ``<name>.json`` that made it.

    The table's flat probe of width b becomes the round one of radius b exp(−3/2). For an endless
    array the pitches are its cell.
    """
    case = json.loads(data_file(f"{name}.json").read_text("utf-8-sig"))

    def metres(part: dict[str, float | None], *keys: str) -> list[float]:
        return [LAMBDA0 * (part[key] or 0) for key in keys]

    slots = []
    for one in case["slots"]:
        length, width, gap, feed, shift = metres(one, "l", "w", "gap", "feed", "x")
        slots.append(Slot(length, width, gap or None, feed, shift))
    strips = (metres(one, "x", "y", "b") for one in case.get("probes", []))
    x, y = (np.unique(centres) for centres in np.transpose(case.get("elements", [[0, 0]])))
    row_pitch, pitch = case.get("cell") or (np.ptp(x[:2]), np.ptp(y[:2]))
    length, width, depth = (LAMBDA0 * size for size in case["cavity"])
    return SlotArray(
        tuple(slots),
        Cavity(length, width, depth, case["eps_down"]),
        offsets=tuple(LAMBDA0 * one["y"] for one in case["slots"]),
        count=y.size,
        pitch=LAMBDA0 * pitch or None,
        eps_r_above=case.get("eps_up", 1),
        probes=tuple(Probe(x, y, b * np.exp(-1.5)) for x, y, b in strips),
        cover=tuple(Layer(LAMBDA0 * t, eps_r) for t, eps_r in case.get("cover", [])),
        rows=x.size,
        row_pitch=LAMBDA0 * row_pitch or None,
    )
