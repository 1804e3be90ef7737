"""Runs the models in child processes.

Two builds of LibTorch in one process crash it, whichever is loaded first, and the user's PyTorch is another build.
"""

import atexit
import os
import subprocess
import sys
import warnings
from collections import deque
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any

from ._error import Error
from ._motion import Progress

_START = "import sys; sys.path[:] = sys.argv[2:]; from terpsi._worker import serve; serve(int(sys.argv[1]))"


def serve(descriptor: int) -> None:
    """The child's life. It ends when the parent goes."""
    from . import _engine

    parent = Connection(descriptor)
    with suppress(EOFError, ConnectionError):
        while True:
            name, given, folder = parent.recv()
            given["progress"] = lambda step, share: parent.send(("progress", (step, share)))
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    os.chdir(folder)
                    ending = "result", getattr(_engine, name)(given)
                except Exception as error:
                    ending = "error", error
            parent.send(("warnings", [str(warning.message) for warning in caught]))
            parent.send(ending)


class _Worker:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _START, str(theirs.fileno()), *map(os.path.abspath, sys.path)],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is the parent's to act on
            )

    def ask(self, name: str, given: dict[str, Any], progress: Progress | None) -> dict[str, Any]:
        """Its "warnings", and its "result" or "error"."""
        request = name, given, os.getcwd()
        with suppress(ConnectionError):  # receiving then says why
            self.connection.send(request)
        answer: dict[str, Any] = {}
        while "result" not in answer and "error" not in answer:
            try:
                kind, value = self.connection.recv()
            except (EOFError, ConnectionError):
                raise Error(f"the process that runs the models ended with status {self.process.wait()}") from None
            answer[kind] = value
            if kind == "progress" and progress:
                progress(*value)
        return answer

    def stop(self) -> None:
        self.connection.close()
        self.process.kill()
        self.process.wait()


_idle: deque[_Worker] = deque()


def _free_worker() -> _Worker:
    with suppress(IndexError):
        while (worker := _idle.pop()).process.poll() is not None:
            worker.stop()
        return worker
    return _Worker()


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()


def _disown() -> None:
    """A forked process must not talk to its parent's workers."""
    for worker in _idle:
        worker.process.poll()  # finds that it is not ours, so that nothing waits for it or kills it
    _stop_idle()


os.register_at_fork(after_in_child=_disown)


def call(name: str, given: dict[str, Any], progress: Progress | None = None) -> Any:
    """Calls a function of `_engine`. Calls from several threads run side by side."""
    worker = _free_worker()
    try:
        answer = worker.ask(name, given, progress)
    except BaseException:
        worker.stop()
        raise
    _idle.append(worker)
    for message in answer["warnings"]:
        warnings.warn(message, stacklevel=3)
    if "error" in answer:
        raise answer["error"]
    return answer["result"]
