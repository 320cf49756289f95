"""Starts the grading processes before the server takes its first request."""

from collections.abc import Iterator
from contextlib import contextmanager

from service.context import Services
from service.submissions.marking import warm_up


@contextmanager
def running(services: Services) -> Iterator[None]:
    services.graders.start(warm_up)
    yield
