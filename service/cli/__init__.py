"""The `parsegrade` command. Each module here with a click `command` is one of its subcommands."""

import pkgutil
from importlib import import_module

import click

import grader


class _Commands(click.Group):
    """Imports only the subcommand asked for, so that grading files loads no web stack."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (found.name for found in pkgutil.iter_modules(__path__))
        return [name for name in names if self.get_command(ctx, name)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        modules = {found.name for found in pkgutil.iter_modules(__path__)}
        if cmd_name not in modules - _MOUNTED_ELSEWHERE:
            return None
        return getattr(import_module(f"{__name__}.{cmd_name}"), "command", None)


_MOUNTED_ELSEWHERE = {"gradescope"}


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(grader.__version__, prog_name="parsegrade")
def main() -> None:
    """Grade the parsing homework of a compilers course."""
