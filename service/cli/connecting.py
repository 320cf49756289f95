"""What commands that use the database share."""

from collections.abc import Iterator
from contextlib import contextmanager

import click
from pydantic import ValidationError

from service.api.problems import EXPECTED, as_refusal, validation_problems
from service.context import Services, open_services
from service.settings import Settings
from service.storage.database import DatabaseUnusable


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        lines = (f"PARSEGRADE_{e['loc'][0]}".upper() + f": {e['msg']}" for e in error.errors())
        raise click.ClickException("\n".join(lines)) from None


@contextmanager
def connected(settings: Settings | None = None) -> Iterator[Services]:
    """Open the services, and turn whatever is refused into a message and exit status 1."""
    try:
        with open_services(settings or load_settings()) as services:
            yield services
    except DatabaseUnusable as error:
        raise click.ClickException(str(error)) from None
    except ValidationError as error:
        problems = validation_problems(error.errors())
        raise click.ClickException("\n".join(map(str, problems))) from None
    except EXPECTED as error:
        raise click.ClickException(as_refusal(error).detail) from None
