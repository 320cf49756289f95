"""Puts the features together into one application."""

from collections.abc import AsyncIterator
from contextlib import AbstractContextManager, ExitStack, asynccontextmanager
from typing import Any

from fastapi import FastAPI
from fastapi.concurrency import run_in_threadpool

import grader
from service.api import openapi, problems
from service.api.body_limit import BodyLimit
from service.api.capacity import Capacity
from service.context import Services, open_services
from service.features import parts
from service.monitoring.requests import Observed
from service.settings import Settings
from service.web.routing import unknown_address


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        self.openapi_schema = self.openapi_schema or openapi.build(self)
        return self.openapi_schema


def create_app(
    opened: AbstractContextManager[Services] | None = None, *, background: bool = True
) -> FastAPI:
    """Build the application on `opened`, or on the services that the environment describes."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        stack = ExitStack()

        def start() -> None:
            app.state.services = stack.enter_context(opened or open_services(Settings()))
            for module in parts("background") if background else ():
                stack.enter_context(module.running(app.state.services))

        try:
            await run_in_threadpool(start)
            yield
        finally:
            await run_in_threadpool(stack.close)

    app = _App(
        title="parsegrade",
        version=grader.__version__,
        description="Grades parsing homework. `parsegrade token create --role admin` prints the "
        "first token.",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
    )
    problems.install(app)
    app.add_exception_handler(404, unknown_address)
    app.add_middleware(BodyLimit)
    app.add_middleware(Capacity)
    app.add_middleware(Observed)
    # Routes are tried one by one, so the busiest go first.
    for module in sorted(parts("routes"), key=lambda each: ".submissions." not in each.__name__):
        app.include_router(module.router)
    for module in parts("pages"):
        app.include_router(module.router, include_in_schema=False)
    return app
