import hmac

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from service.api.routing import Site
from service.auth.callers import ADMIN
from service.auth.tokens import authenticate, digest
from service.errors import Refusal
from service.monitoring.metrics import exposition

router = APIRouter(include_in_schema=False)


@router.get("/metrics")
def metrics(request: Request, site: Site) -> Response:
    """For an admin, or for the bearer of PARSEGRADE_METRICS_TOKEN, who can do nothing else."""
    secret = request.headers.get("authorization", "").partition(" ")[2].strip()
    own = site.settings.metrics_token
    if not (own and hmac.compare_digest(digest(secret), digest(own))):
        caller = authenticate(site, secret)
        if caller is None:
            raise Refusal(401, "bad_token", "Send an admin's token or PARSEGRADE_METRICS_TOKEN.")
        caller.require(ADMIN)
    return Response(exposition(site), media_type=CONTENT_TYPE_PLAIN_0_0_4)
