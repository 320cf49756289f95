"""Fills a running server's database by copying the submissions that it has stored."""

import sqlite3
from contextlib import closing

from benchmarks.rush_servers import Server

_RANDOM = "lower(hex(randomblob(12)))"


def fill(server: Server, total: int) -> None:
    """Give each copy of the class its own students, ids and keys, until `total` are stored."""
    with closing(sqlite3.connect(server.folder / "parsegrade.db", timeout=60)) as database:
        database.execute("PRAGMA cache_size=-200000")
        (originals,) = database.execute("SELECT max(serial) FROM submissions").fetchone()
        for shift in range(originals, total, originals):
            last = min(originals, total - shift)
            student = {"student": f"student || '-{shift}'"}
            fresh = {"serial": f"serial + {shift}", "id": _RANDOM, "idempotency_key": _RANDOM}
            graded = {"id": "NULL", "submission_serial": f"submission_serial + {shift}"}
            _copy(database, "students", "id NOT LIKE '%-%'", {"id": f"id || '-{shift}'"})
            _copy(database, "submissions", f"serial <= {last}", student | fresh)
            _copy(database, "gradings", f"submission_serial <= {last}", graded)
            database.commit()
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        assert database.execute("SELECT count(*) FROM gradings").fetchone() == (total,)


def stored_bytes(server: Server) -> int:
    with closing(sqlite3.connect(server.folder / "parsegrade.db")) as database:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        return int(database.execute(query).fetchone()[0])


def _copy(database: sqlite3.Connection, table: str, where: str, changes: dict[str, str]) -> None:
    columns = [name for _, name, *_ in database.execute(f"PRAGMA table_info({table})")]
    values = ", ".join(changes.get(name, f'"{name}"') for name in columns)
    database.execute(f"INSERT INTO {table} SELECT {values} FROM {table} WHERE {where}")
