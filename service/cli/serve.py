from contextlib import nullcontext

import click
import uvicorn

from service.auth.tokens import has_admin
from service.cli.connecting import connected
from service.monitoring import logs, metrics


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
@click.option("--workers", default=1, show_default=True, type=click.IntRange(1))
def command(host: str, port: int, workers: int) -> None:
    """Migrate the database and serve."""
    with connected() as services:
        if not has_admin(services):
            click.echo(
                "There is no admin token yet. To get one, run this in the same folder and "
                "environment:\n\n    parsegrade token create --role admin\n",
                err=True,
            )
    with metrics.shared_between_processes() if workers > 1 else nullcontext():
        uvicorn.run(
            "service.app:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            log_config=logs.CONFIG,
            access_log=False,
        )
