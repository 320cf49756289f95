"""A pool of grading processes, so that grading holds neither the event loop nor the GIL."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import wait
from typing import ParamSpec, TypeVar

from service.errors import Refusal

P = ParamSpec("P")
R = TypeVar("R")


class Graders:
    def __init__(self, processes: int) -> None:
        self._processes = processes
        self._lock = threading.Lock()
        self._pool: ProcessPoolExecutor | None = None

    def run(self, owner: str, work: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
        """Run a pure module-level function for `owner`, outside any transaction, and wait."""
        for _ in range(2):
            pool = self._current()
            try:
                return pool.submit(work, *args, **kwargs).result()
            except BrokenProcessPool:
                with self._lock:
                    if self._pool is pool:
                        self._pool = None
        raise Refusal(503, "busy", "Grading was interrupted. Send it again.", retry_after=1)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()

    def _current(self) -> ProcessPoolExecutor:
        with self._lock:
            if self._pool is None:
                spawn = multiprocessing.get_context("spawn")
                self._pool = ProcessPoolExecutor(self._processes, spawn, _follow_parent)
            return self._pool


def _follow_parent() -> None:
    """Leave Ctrl-C to the server, which finishes its requests first, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            wait([parent.sentinel])
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
