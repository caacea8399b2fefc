"""Turn every request to stop into one exception, so that files being written are cleared away."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Ctrl-C, `kill`, a terminal that closes, and Windows' Ctrl-Break.
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


@contextmanager
def stopping_tidily() -> Iterator[None]:
    """Raise KeyboardInterrupt for any of ``SIGNALS`` but one that is ignored, as under nohup."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    asked = False

    def stop(*_: object) -> None:
        nonlocal asked
        asked, error = True, sys.exception()
        while error is not None and not isinstance(error, KeyboardInterrupt):
            error = error.__context__
        if error is None:  # or else this second request would cut short the clearing up
            raise KeyboardInterrupt

    heeded = [one for one in SIGNALS if signal.getsignal(one) not in (signal.SIG_IGN, None)]
    before = {one: signal.signal(one, stop) for one in heeded}
    try:
        yield
    except Exception:
        if asked:  # a library that was loading has turned the interrupt into an error of its own
            raise KeyboardInterrupt from None
        raise
    finally:
        for one, handler in before.items():
            signal.signal(one, handler)
