"""`tsunamiwarn replay`."""

from pathlib import Path
from typing import Annotated

import typer

from tsunamiwarn.cli.options import end_option, time_option
from tsunamiwarn.core.errors import InputError


def replay(
    paths: Annotated[
        list[str], typer.Argument(help="Files and folders of waveforms, gauges and metadata, or one scenario.")
    ],
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    profile: Annotated[
        str | None, typer.Option(help="Other settings, from rules/profiles/: local, sakhalin, baikal, unattended.")
    ] = None,
    region: Annotated[Path | None, typer.Option(help="A folder with your own rules/ and zones/.")] = None,
    rules: Annotated[str | None, typer.Option(help="graded, classical, or a decision rules file.")] = None,
    speed: Annotated[
        float | None, typer.Option(help="Emulate real time: 1 is true pace, 10 is ten times as fast.")
    ] = None,
    start: Annotated[str | None, typer.Option(help="Leave out the data before this time (UTC).")] = None,
    end: Annotated[str | None, typer.Option(help="Leave out the data from this time on, or after this date.")] = None,
    forecast: Annotated[bool, typer.Option("--forecast", help="Compute the wave even if there is no gauge.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier replay in that folder.")] = False,
) -> None:
    """Run recorded waveforms, or a scenario, through the engine."""
    from tsunamiwarn.analysis.replay.folder import ReplayFolder, refuse_used
    from tsunamiwarn.analysis.replay.session import run_replay
    from tsunamiwarn.analysis.replay.sources import open_source
    from tsunamiwarn.engine.rules import load_rules

    if speed is not None and not speed > 0:
        raise InputError(f"--speed must be above zero, not {speed:g}")
    first, last = time_option("--start", start) if start else None, end_option("--end", end) if end else None
    try:
        refuse_used(out, overwrite)
        loaded = load_rules(region, rules, profile)
        source = open_source(paths, first, last)
        if profile is None and source.scenario and source.scenario.profile:
            loaded = load_rules(region, rules, source.scenario.profile)
        folder = ReplayFolder(out, loaded.folder, Path(rules) if rules and Path(rules).is_file() else None)
        with folder.journal:
            run_replay(source, loaded, folder, speed, forecast)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{error.filename or out}: {error.strerror or error}") from error
