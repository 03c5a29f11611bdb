"""The catalogue of a synthetic journal of years, beside ObsPy's QuakeML writer. Times are of the processor.

python -m benchmarks.catalog [EVENTS]
"""

import io
import sys
import tempfile
import time
from pathlib import Path

import obspy

from tests.analysis.seismicity.story import journal_in, long_run
from tsunamiwarn.analysis.seismicity.folder import export
from tsunamiwarn.analysis.seismicity.journals import open_journals
from tsunamiwarn.analysis.seismicity.recurrence import in_words, recurrence_of
from tsunamiwarn.analysis.seismicity.selection import Selection
from tsunamiwarn.console.catalog import Catalog, catalog_page
from tsunamiwarn.console.event_index import EventIndex
from tsunamiwarn.console.settings import Publication
from tsunamiwarn.warning.bulletins.quakeml import quakeml_parts

SAMPLE = 100


def timed(what, work):
    started = time.process_time()
    result = work()
    print(f"{what:<50}{time.process_time() - started:7.2f} s")
    return result


def main(folder, count):
    selection = Selection()
    with journal_in(folder) as journal:
        long_run(journal, count, stations=8, revisions=4)
        print(f"{count} events of 16 arrivals, each solved 4 times")
        catalog = Catalog(EventIndex(journal, exercise=False))
        for what in ("console: the first page", "console: a later page"):
            timed(what, lambda: catalog_page(catalog.events(), selection, 0, Publication(), False).encoded())
    reading = open_journals([folder])
    journals = timed("read the journal", reading.__enter__)
    events = timed("select", lambda: selection.apply(journals.events))
    counted = timed("b-value", lambda: recurrence_of(events, selection))
    print(in_words(counted))
    for with_picks in (False, True):
        what = f"export, with{'' if with_picks else 'out'} picks"
        timed(what, lambda picks=with_picks: export(folder / "out", journals, events, counted, picks))
    sample = list(journals.in_full(events[:SAMPLE]))
    text = timed(f"QuakeML of {SAMPLE} events", lambda: "".join(quakeml_parts(sample, False)))
    objects = obspy.read_events(io.BytesIO(text.encode()))
    timed("baseline: ObsPy writes them, from ready objects", lambda: objects.write(io.BytesIO(), "QUAKEML"))
    reading.__exit__(None, None, None)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 30_000)
