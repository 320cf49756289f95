"""Refuses requests past capacity at the door, so that no queue grows without end."""

from anyio.to_thread import current_default_thread_limiter
from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from service.api.problems import respond
from service.errors import Refusal

WRITES_REFUSED_AT = 256
THREADS = 320
"""More than writes can take, so that reads find a thread while writes are held up."""
READS_REFUSED_AT = 512


class Capacity:
    """Counts requests that have a thread or wait for one. A slow upload takes no place."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        threads = current_default_thread_limiter()
        if scope["type"] == "lifespan":
            threads.total_tokens = THREADS
        elif scope["type"] == "http" and scope["path"] != "/healthz":
            limit = READS_REFUSED_AT if scope["method"] in ("GET", "HEAD") else WRITES_REFUSED_AT
            if threads.borrowed_tokens + threads.statistics().tasks_waiting >= limit:
                detail = "The service is busy. Send the request again shortly."
                refusal = Refusal(503, "busy", detail, retry_after=2)
                response = await respond(Request(scope), refusal)
                return await response(scope, receive, send)
        await self.app(scope, receive, send)
