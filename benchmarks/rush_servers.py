"""The servers under test, each a process of its own in a throw-away folder."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx
import psutil

from benchmarks.rush_client import request

ROOT = Path(__file__).parents[1]
HOMEWORK = ROOT / "examples" / "homework.yaml"
COURSE = "/api/v1/courses/compilers"
ASSIGNMENT = f"{COURSE}/assignments/hw3"
SUBMISSIONS = f"{ASSIGNMENT}/submissions"

_START_SECONDS = 120
_ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith("PARSEGRADE_")} | {
    "PARSEGRADE_RATE_LIMIT": "off",
    "PYTHONPATH": str(ROOT),
}


@dataclass
class Server:
    port: int
    process: psutil.Process
    folder: Path
    admin: str = ""
    lms: str = ""

    def call(self, method: str, path: str, **options: Any) -> Any:
        url, headers = f"http://127.0.0.1:{self.port}{path}", {}
        if self.admin:
            headers["Authorization"] = f"Bearer {self.admin}"
        reply = httpx.request(
            method, url, headers=headers, timeout=60, trust_env=False, verify=False, **options
        )
        return reply.raise_for_status().json()

    def posting(self, student: str, answers: object, route: str = "submissions") -> bytes:
        """Write the request with which the LMS passes on work, under a new idempotency key."""
        body = {"student": student, "answers": answers}
        return request("POST", f"{ASSIGNMENT}/{route}", self.lms, body, key=str(uuid.uuid4()))

    def cpu_seconds(self) -> tuple[float, float]:
        """Give the CPU time of the server process, and of its grading processes."""
        own, *children = (sum(each.cpu_times()[:2]) for each in self._processes())
        return own, sum(children)

    def megabytes(self) -> float:
        """Give the resident memory of all the server's processes."""
        return sum(each.memory_info().rss for each in self._processes()) / 1e6

    def _processes(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)]


@contextmanager
def bare() -> Iterator[Server]:
    with _running("benchmarks.rush_bare") as server:
        yield server


@contextmanager
def parsegrade() -> Iterator[Server]:
    """Run `parsegrade serve` with a course, the homework and an LMS token."""
    with _running("service", "serve", "--port") as server:
        command = [sys.executable, "-m", "service", "token", "create", "--role", "admin"]
        printed = subprocess.check_output(command, cwd=server.folder, env=_ENVIRONMENT, text=True)
        server.admin = printed.strip()
        server.call("PUT", COURSE, json={"title": "Compilers"})
        server.call("PUT", ASSIGNMENT, content=HOMEWORK.read_bytes())
        server.lms = server.call("POST", f"{COURSE}/tokens", json={"role": "lms"})["token"]
        yield server


@contextmanager
def _running(*module_and_arguments: str) -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    command = [sys.executable, "-m", *module_and_arguments, str(port)]
    with (
        tempfile.TemporaryDirectory(prefix="parsegrade-rush-") as folder,
        Path(folder, "log").open("wb") as log,
        subprocess.Popen(command, cwd=folder, env=_ENVIRONMENT, stdout=log, stderr=log) as process,
    ):
        try:
            server = Server(port, psutil.Process(process.pid), Path(folder))
            deadline = time.monotonic() + _START_SECONDS
            while not _is_healthy(server):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(Path(folder, "log").read_text())
                time.sleep(0.2)
            yield server
        finally:
            process.terminate()


def _is_healthy(server: Server) -> bool:
    with suppress(httpx.HTTPError):
        server.call("GET", "/healthz")
        return True
    return False
