"""The routes that need no token: the health check and the API's documentation."""

from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from fastapi import APIRouter
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse, HTMLResponse
from pydantic import BaseModel
from sqlalchemy import select

from service.api.routing import Site
from service.courses.tables import Course
from service.errors import not_found

router = APIRouter(tags=["Service"])


class Health(BaseModel):
    status: Literal["ok"]


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", operation_id="health")
def health(site: Site) -> Health:
    """200 when the database answers."""
    with site.database.reading() as session:
        session.execute(select(Course.id).limit(1))
    return Health(status="ok")


@router.get("/docs", include_in_schema=False)
def docs() -> HTMLResponse:
    """Swagger UI, served from the installed package so that it works offline."""
    return get_swagger_ui_html(
        openapi_url="openapi.json",
        title="parsegrade API",
        swagger_js_url="docs/swagger-ui-bundle.js",
        swagger_css_url="docs/swagger-ui.css",
        swagger_favicon_url="docs/favicon-32x32.png",
        swagger_ui_parameters={"validatorUrl": None},
    )


@router.get("/docs/{name}", include_in_schema=False)
def docs_asset(name: str) -> FileResponse:
    package = find_spec("swagger_ui")
    known = name in ("swagger-ui-bundle.js", "swagger-ui.css", "favicon-32x32.png")
    if not (known and package and package.origin):
        raise not_found("file")
    return FileResponse(Path(package.origin).parent / "static" / name)
