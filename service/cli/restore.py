from pathlib import Path

import click

from service.backups.backups import restore
from service.cli.connecting import connected


@click.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--course", help="Add only this course, beside those already there.")
@click.option("--replace", is_flag=True, help="Discard all that the database holds now.")
def command(file: Path, course: str | None, replace: bool) -> None:
    """Load a backup into SQLite or PostgreSQL, whole or not at all. This is safe while serving."""
    if course and replace:
        raise click.UsageError("--course adds to the database, so it cannot go with --replace.")
    with connected() as services:
        now = restore(services.database, file, course=course, replace=replace)
    click.echo(f"The database now has {now.courses} courses, {now.submissions} submissions.")
