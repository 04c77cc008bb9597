"""What only the command line may do, as it owns its process: tune it, and end it.

DuckDB now and then misses Ctrl-C and runs its statement to the end. Since every write
survives even kill -9, a command that does not stop by itself can simply be ended.
"""

import atexit
import gc
import io
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import speaking
from cohortcast.warehouse.terminal.printing import complain

EXIT_CODE = 130
_GRACE_SECONDS = 3
_SHOW_CURSOR = "\x1b[?25h"


def take_over(*, simulates: bool) -> None:
    _write_utf8()
    _enforce_interrupts()
    # Libraries make many objects that live to the end. Searching them costs a quarter second.
    gc.set_threshold(300_000, 50, 100)
    atexit.register(gc.freeze)
    if simulates:
        keep_freed_memory()


@contextmanager
def reporting_errors() -> Iterator[None]:
    """A user's mistake ends the process with its message, and Ctrl-C with no traceback."""
    try:
        with speaking("command line"):
            yield
    except UserError as error:
        complain(str(error))
        sys.exit(1)
    except RuntimeError as error:
        if str(error) != "Query interrupted":  # how DuckDB passes on Ctrl-C
            raise
        sys.exit(EXIT_CODE)


def keep_freed_memory() -> None:
    """glibc would return each block's arrays to the system; getting them back cost a third."""
    import ctypes
    import platform

    if platform.libc_ver()[0] == "glibc":
        top_pad, mmap_threshold = -2, -3  # from malloc.h
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(top_pad, 64 << 20)
        mallopt(mmap_threshold, 32 << 20)


def _write_utf8() -> None:
    """Into a file or a pipe, Windows writes its code page, which lacks most of Europe's letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _enforce_interrupts() -> None:
    """From now on, end the process a few seconds after Ctrl-C if it has not ended by then."""
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach())
    threading.Thread(target=_watch, args=[receiver], daemon=True).start()


def _watch(signals: socket.socket) -> None:
    while signal.SIGINT not in signals.recv(1):
        pass
    time.sleep(_GRACE_SECONDS)
    if sys.stderr.isatty():
        print(_SHOW_CURSOR, file=sys.stderr, flush=True)
    os._exit(EXIT_CODE)
