"""The parent's side of a child process that does one job.

The child is a fresh interpreter. Unlike multiprocessing, it doesn't import the user's script, which so needs no guard.
"""

import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Literal, Protocol, Self, cast

from engine.runner.child import GREETING, ChildDied

POLL_S = 0.05
_BOOTSTRAP = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from engine.runner.child import serve; serve()"

Ending = Literal["finished", "stopped", "overran"]


class Stop(Protocol):
    """Anything that tells when to stop, such as a threading.Event."""

    def is_set(self) -> bool: ...


class Child:
    """Starts at once and imports `job` ("module:function"), while the parent prepares the arguments."""

    def __init__(self, job: str) -> None:
        # A killed child can't tidy up, so its temporary files go where the parent can.
        self._scratch = tempfile.TemporaryDirectory(prefix="tankline-", ignore_cleanup_errors=True)
        self._log = Path(self._scratch.name, "output.txt")
        self._process = _spawn(job, self._log)
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._talker: threading.Thread | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._end()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                cast(IO[bytes], pipe).close()
        self._scratch.cleanup()

    def run(self, arguments: tuple, receive: Callable[[Any], None], stop: Stop | None, deadline: float) -> Ending:
        """Call `job(send, *arguments)`. `receive` gets all that it sends, and None at each poll in between."""
        self._talker = threading.Thread(target=self._talk, args=(pickle.dumps(arguments),), daemon=True)
        self._talker.start()
        try:
            ending = self._watch(receive, stop, deadline)
        except KeyboardInterrupt:
            ending = "stopped"
        self._end()
        while not self._messages.empty():
            kind, content = self._messages.get()
            if kind == "message":
                receive(content)
        return ending

    def _watch(self, receive: Callable[[Any], None], stop: Stop | None, deadline: float) -> Ending:
        while not (stop is not None and stop.is_set()):
            if time.monotonic() > deadline:
                return "overran"
            try:
                kind, content = self._messages.get(timeout=POLL_S)
            except queue.Empty:
                kind, content = "message", None
            if kind == "finished":
                return "finished"
            if kind == "raised":
                raise content
            if kind == "silent":
                raise ChildDied(self._cause_of_death())
            receive(content)
        return "stopped"

    def _talk(self, arguments: bytes) -> None:
        to_child, from_child = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        try:
            # Whatever a start-up hook printed comes before the greeting.
            any(line.endswith(GREETING) for line in from_child)
            to_child.write(arguments)
            to_child.close()
            while True:
                self._messages.put(pickle.load(from_child))
        except (EOFError, OSError, pickle.UnpicklingError):
            pass  # the child has ended, perhaps in the middle of a message
        finally:
            self._messages.put(("silent", None))

    def _end(self) -> None:
        self._process.kill()
        self._process.wait()
        if self._talker is not None:
            self._talker.join()

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(0.5)
        self._end()
        code = self._process.returncode
        cause = f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
        last_words = self._log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-1:]
        return f"its process ended unexpectedly ({'; '.join([cause, *last_words])})"


def _spawn(job: str, log: Path) -> subprocess.Popen[bytes]:
    paths = [*map(str, sys.path), str(Path(__file__).resolve().parents[2])]
    command = [sys.executable, "-P", "-c", _BOOTSTRAP, json.dumps(paths), job, str(os.getpid()), str(log.parent)]
    # The methods share out the cores themselves; idle BLAS threads would only spin.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8"}
    with log.open("wb") as output:
        # Away from the terminal, so that Ctrl-C reaches the parent alone.
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            env=environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
