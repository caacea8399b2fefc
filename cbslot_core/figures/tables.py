"""The files in the book's data folder."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..checks import InputError, Numbers


def data_file(name: str) -> Path:
    """The path of ``book/data/<name>``.

    It is sought in the project's checkout, then in ``data`` and ``book/data`` under the
    working directory, so that it can sit beside a downloaded notebook.
    """
    folders = [Path(__file__).parents[2] / "book" / "data", Path("data"), Path("book", "data")]
    path = next((p for folder in folders if (p := folder / name).is_file()), None)
    if path is None:
        known = sorted({p.stem for folder in folders for p in folder.glob(f"*{Path(name).suffix}")})
        remedy = (
            f"choose from {', '.join(known)}"
            if known
            else "copy the project's folder book/data to a folder named data beside this notebook"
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
