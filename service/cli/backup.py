from pathlib import Path

import click

from service.backups.backups import back_up
from service.cli.connecting import connected


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def command(file: Path) -> None:
    """Write the whole database to a new file. This is safe while serving."""
    with connected(must_exist=True) as services:
        contents = back_up(services.database, file)
    click.echo(f"{file}: {contents.courses} courses, {contents.submissions} submissions.")
