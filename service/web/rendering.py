"""Turning a template into a response."""

from pathlib import Path

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, PrefixLoader, StrictUndefined
from markupsafe import Markup

import service
from service.fields import as_text
from service.web import sessions
from service.web.drawing import draw_tree
from service.web.filters import FILTERS
from service.web.notes import Notes, written_lines
from service.web.visits import visit_of


def feature_folders(name: str) -> dict[str, Path]:
    """Find the folder called `name` of each feature that has one."""
    return {path.parent.name: path for path in Path(service.__path__[0]).glob(f"*/{name}/")}


templates = Environment(
    loader=PrefixLoader(
        {feature: FileSystemLoader(path) for feature, path in feature_folders("templates").items()}
    ),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.filters.update(FILTERS)
templates.globals.update(draw_tree=draw_tree, Notes=Notes, written_lines=written_lines)


def render(request: Request, template: str, status: int = 200, /, **context: object) -> Response:
    """Fill in a template. A whole page that succeeds also shows the waiting flash message, once."""
    visit = visit_of(request)
    flash = visit.row.flash if visit and request.method == "GET" and status == 200 else None
    if visit and flash:
        sessions.set_flash(request.app.state.services, visit.row, None)
    field = Markup('<input type="hidden" name="csrf_token" value="{}">')
    shared = {
        "request": request,
        "visit": visit,
        "who": visit and visit.row.caller,
        "current_course": visit and visit.course,
        "csrf_field": field.format(visit.csrf_token) if visit else "",
        "flash": flash,
    }
    return HTMLResponse(as_text(templates.get_template(template).render(shared | context)), status)


def redirect(request: Request, path: str, *, flash: str | None = None) -> Response:
    """Send the browser on to a page of this site, which will show `flash`."""
    if flash and (visit := visit_of(request)):
        sessions.set_flash(request.app.state.services, visit.row, flash)
    return RedirectResponse(local_path(path), 303)


def local_path(path: str | None) -> str:
    """Keep a path on this site; anything that a browser could take elsewhere becomes "/"."""
    if path and path[0] == "/" and path[1:2] != "/" and "\\" not in path and path.isprintable():
        return path
    return "/"
