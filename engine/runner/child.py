"""The child's side: do one job, send its messages, and never outlive the parent."""

import gc
import os
import pickle
import pkgutil
import shutil
import sys
import tempfile
import threading
import time
from typing import Any

from engine.data.findings import CaseError

GREETING = b"tankline child\n"


class ChildFailed(Exception):
    """The child died, or its job raised something other than CaseError."""


class ChildDied(ChildFailed):
    """Its process ended, as it does when a solver crashes."""


def serve() -> None:
    job, parent, scratch = sys.argv[2:]
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # solvers print from native code, past sys.stdout
    tempfile.tempdir = scratch
    gc.set_threshold(100_000)  # collecting while the libraries load would delay the first plan
    threading.Thread(target=_end_with_parent, args=(int(parent), scratch), daemon=True).start()
    lock = threading.Lock()

    def write(data: bytes) -> None:
        with lock:
            try:
                channel.write(data)
                channel.flush()
            except OSError:
                _abandon(scratch)

    def send(kind: str, content: Any) -> None:
        write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))

    write(GREETING)
    function = pkgutil.resolve_name(job)
    try:
        arguments = sys.stdin.buffer.read()
        if not arguments:
            _abandon(scratch)
        function(lambda message: send("message", message), *pickle.loads(arguments))
        send("finished", None)
    except Exception as error:
        send("raised", _portable(error))
    os._exit(0)  # without waiting for a solver's threads


def _portable(error: Exception) -> Exception:
    if isinstance(error, CaseError):
        return error
    return ChildFailed("it ran out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}")


def _end_with_parent(parent: int, scratch: str) -> None:
    if sys.platform == "win32":
        import _winapi

        try:
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
        finally:
            _abandon(scratch)
    while os.getppid() == parent:
        time.sleep(0.1)
    _abandon(scratch)


def _abandon(scratch: str) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)
