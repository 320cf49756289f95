"""What every function of the service works with."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime

from service.settings import Settings
from service.storage.database import Database
from service.storage.migrate import migrate
from service.workers.pool import Graders


@dataclass(frozen=True)
class Services:
    settings: Settings
    database: Database
    graders: Graders
    now: Callable[[], datetime] = lambda: datetime.now(UTC)


@contextmanager
def open_services(settings: Settings) -> Iterator[Services]:
    """Open the database and bring it up to date. Grading processes start on first use."""
    with (
        closing(Database(settings.database_url)) as database,
        closing(Graders(settings.graders)) as graders,
    ):
        migrate(database)
        yield Services(settings, database, graders)
