"""`tsunamiwarn console`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from tsunamiwarn.cli.run import stop_on_signals
from tsunamiwarn.core.errors import InputError


def console(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that a replay wrote.")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="On loopback; 0 takes any free one.")] = 8080,
    region: Annotated[Path | None, typer.Option(help="The rules/ and zones/, if DIR has no configuration/.")] = None,
) -> None:
    """Look through a finished replay in the duty officer's console."""
    from tsunamiwarn.console.server import ConsoleServer
    from tsunamiwarn.console.settings import ConsoleSettings
    from tsunamiwarn.core.journal.store import FILE_NAME, Journal
    from tsunamiwarn.engine.rules import load_rules

    if not (folder / FILE_NAME).is_file():
        raise InputError(f"{folder}: there is no {FILE_NAME} here; make one with `tsunamiwarn replay PATH --out DIR`")
    saved = folder / "configuration"
    with Journal(folder / FILE_NAME, read_only=True) as journal:
        rules = load_rules(region or (saved if saved.is_dir() else None))
        with ConsoleServer(ConsoleSettings(port=port), journal, rules, folder=folder) as server:
            stop = stop_on_signals()
            typer.echo(f"The console is at {server.url}/ (Ctrl-C stops it)")
            while not (stop.is_set() or server.failure):
                time.sleep(0.1)
            if server.failure:
                raise typer.Exit(1)
