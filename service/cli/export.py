import click

from service.cli import gradescope


@click.group("export")
def command() -> None:
    """Write files for other systems."""


command.add_command(gradescope.command, "gradescope")
