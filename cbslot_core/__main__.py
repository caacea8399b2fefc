"""The ``cbslot`` command starts here, and so does ``python -m cbslot_core``."""

import os
import signal
import sys
import threading
from collections.abc import Sequence


def _leave(*_: object) -> None:
    """Stop without an exception, which a library that is loading might swallow or disguise."""
    os.write(2, b"cbslot: interrupted: nothing was written\n")
    os._exit(130)


def main(arguments: Sequence[str] | None = None) -> int:
    """Load the command, ready for Ctrl-C while NumPy and SciPy load, and run it."""
    guarded = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if guarded:
        signal.signal(signal.SIGINT, _leave)
    try:
        from . import cli

        return cli.main(arguments)  # which has its own way to stop, once there is work to undo
    finally:
        if guarded:
            signal.signal(signal.SIGINT, signal.default_int_handler)


if __name__ == "__main__":
    sys.exit(main())
