"""`tsunamiwarn stream`."""

import contextlib
import signal
import threading
from pathlib import Path
from typing import Annotated

import typer


def stream(
    paths: Annotated[
        list[str], typer.Argument(help="A scenario's name or file, or the files and folders of a replay.")
    ],
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on 127.0.0.1; 0 takes a free one.")] = 18000,
    speed: Annotated[float, typer.Option(help="Seconds of data played each second.")] = 1.0,
    original_times: Annotated[
        bool, typer.Option("--original-times", help="Keep the time stamps, instead of shifting them to now.")
    ] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Begin when the first client asks for data.")] = False,
    metadata: Annotated[Path, typer.Option(help="The station table to write for the service.")] = Path(
        "drill-stations.csv"
    ),
) -> None:
    """Serve a scenario or a replay folder as a SeedLink server, marked as an exercise."""
    from tsunamiwarn.analysis.replay.sources import open_source
    from tsunamiwarn.inputs.live.drill.gauges import HISTORY_S
    from tsunamiwarn.inputs.live.drill.server import HOST, DrillServer
    from tsunamiwarn.inputs.live.drill.stations import playable, write_stations

    source = open_source(paths)
    recording = playable(source.recording)
    for fault in recording.faults:
        typer.echo(f"{fault.subject}: {fault.cause}", err=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    server = DrillServer(recording, port=port, speed=speed, original_times=original_times, wait_for_client=wait)
    write_stations(recording, metadata)
    with server, contextlib.suppress(KeyboardInterrupt):
        minutes = (server.playback.end - recording.start) / 60
        typer.echo(f"EXERCISE: SeedLink on {HOST}:{server.port}")
        channels = len(recording.channels) + len(recording.gauges)
        typer.echo(f"{channels} channels, {minutes:.1f} min at speed {speed:g}; metadata in {metadata}")
        if recording.gauges:
            typer.echo(f"The gauges need their history: give the service backfill_s: {HISTORY_S}")
        if source.scenario and source.scenario.profile:
            typer.echo(f"The scenario is written for a service with profile: {source.scenario.profile}")
        server.playback.finished.wait()
        typer.echo("All data have been played. Clients may still fetch them; press Ctrl-C to stop.")
        threading.Event().wait()
