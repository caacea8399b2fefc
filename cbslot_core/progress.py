"""A progress bar for work that keeps someone waiting."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from time import monotonic
from typing import Any, TypeVar

T = TypeVar("T")
PATIENCE = 1.0  # seconds before a bar appears unasked
STAGE_INTERVAL = 0.2  # seconds between reports from within one piece

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def _watched() -> bool:
    if os.environ.get("CBSLOT_PROGRESS") == "0":
        return False
    ipython = sys.modules.get("IPython")  # loaded does not mean running
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


def stage(name: str, fraction: float) -> None:
    """Say how far a long step has come, so that one large frequency shows its progress too."""
    if listener := _listener.get():
        listener(f"{name} {fraction:.0%}")


def track(
    pieces: Iterable[list[T]], total: int, show: bool | None, unit: str = "frequencies"
) -> Iterator[T]:
    """Yield the items of each piece, counting them on a bar.

    With ``show=None`` the bar appears in a terminal or a notebook once the work has taken a
    second, unless the environment sets ``CBSLOT_PROGRESS=0``.
    """
    wait = 0.0 if show else PATIENCE if show is None and _watched() else float("inf")
    due, done = monotonic() + wait, 0
    bar: Any = None

    def report(text: str = "") -> None:
        nonlocal bar, due
        if monotonic() < due:
            return
        if bar is None:
            with warnings.catch_warnings(action="ignore"):  # of a notebook without widgets
                from tqdm.auto import tqdm
            bar = tqdm(total=total, initial=done, unit=f" {unit}", leave=False)
        bar.update(done - bar.n)
        bar.set_postfix_str(text)
        due = monotonic() + STAGE_INTERVAL

    token = _listener.set(report)
    try:
        for piece in pieces:
            done += len(piece)
            if show or done < total:
                report()
            yield from piece
    finally:
        _listener.reset(token)
        if bar is not None:
            bar.close()
