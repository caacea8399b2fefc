"""A progress bar for sweeps that keep someone waiting."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

T = TypeVar("T")
PATIENCE = 1.0  # seconds before a bar appears unasked


def _watched() -> bool:
    if os.environ.get("CBSLOT_PROGRESS") == "0":
        return False
    ipython = sys.modules.get("IPython")  # loaded does not mean running
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


def track(pieces: Iterable[list[T]], total: int, show: bool | None) -> Iterator[T]:
    """Yield the items of each piece, counting them on a bar.

    With ``show=None`` the bar appears in a terminal or a notebook once the work has taken a
    second, unless the environment sets ``CBSLOT_PROGRESS=0``.
    """
    wait = 0.0 if show else PATIENCE if show is None and _watched() else float("inf")
    due, done, bar = monotonic() + wait, 0, None
    try:
        for piece in pieces:
            done += len(piece)
            if bar is not None:
                bar.update(len(piece))
            elif monotonic() >= due and (show or done < total):
                with warnings.catch_warnings(action="ignore"):  # of a notebook without widgets
                    from tqdm.auto import tqdm
                bar = tqdm(total=total, initial=done, unit=" frequencies", leave=False)
            yield from piece
    finally:
        if bar is not None:
            bar.close()
