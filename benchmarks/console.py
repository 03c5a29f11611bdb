"""How soon a decision is on every screen: a synthetic Mw 9 at true pace, through `tsunamiwarn run`, into Chromium.

python -m benchmarks.console [TIMED OTHERS]

All are real pages. The others stand for browsers on other computers: they ask as much of the service, but run in a
second Chromium at the lowest priority, so that their drawing does not take the processor from the timed ones.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.journal.store import FILE_NAME, Journal
from tsunamiwarn.inputs.live.drill.server import HOST, DrillServer
from tsunamiwarn.inputs.live.drill.stations import write_stations

STATIONS, ORIGIN_S, DURATION_S, SETTLING_S = 250, 60, 210, 15
# Notes each new set of levels in the table of zones, once the frame that shows it has been drawn.
WATCH_SCREEN = """
window.shown = [];
let last = "";
new MutationObserver(() => {
  const rows = [...document.querySelectorAll("[data-zone]:not([data-level=none])")];
  const levels = rows.map((row) => `${row.dataset.zone}=${row.dataset.level}`).sort().join();
  if (levels !== last) requestAnimationFrame(() => setTimeout(() => window.shown.push([Date.now() / 1000, levels])));
  last = levels;
}).observe(document, { subtree: true, childList: true, attributeFilter: ["data-level"] });
"""


def great_earthquake(count):
    rng = np.random.default_rng(1)
    latitudes = rng.uniform(43, 62, count)
    places = enumerate(zip(latitudes, rng.uniform(135, 146 + 1.25 * (latitudes - 43)), strict=True))
    stations = [{"code": f"S{number}", "latitude": lat, "longitude": lon} for number, (lat, lon) in places]
    source = {"at_s": ORIGIN_S, "latitude": 50.5, "longitude": 158.5, "depth_km": 25, "mw": 9.0}
    return generate(Scenario.model_validate({"duration_s": DURATION_S, "stations": stations, "sources": [source]}))


def free_port():
    with socket.create_server((HOST, 0)) as spare:
        return spare.getsockname()[1]


def start_service(folder, recording, drill_port):
    port = free_port()
    write_stations(recording, folder / "stations.csv")
    feeds = {"metadata": ["stations.csv"], "seedlink": [{"host": HOST, "port": drill_port, "stations": ["*"]}]}
    settings = {"version": 1, "state": ".", "exercise": True, "feeds": feeds, "console": {"port": port}}
    (folder / "service.json").write_text(json.dumps(settings))
    command = [sys.executable, "-m", "tsunamiwarn", "run", str(folder / "service.json")]
    service = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    log = []
    while f"{HOST}:{port}" not in (line := service.stderr.readline()):
        log.append(line)
        if not line:
            sys.exit("".join(log))
    threading.Thread(target=service.stderr.read, daemon=True).start()
    return service, f"http://{HOST}:{port}"


def cpu_s(process):
    user, system = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def watch_journal(path, until):
    """When each change of levels was committed, and its levels as the screen's watcher writes them."""
    decisions, read_to, last = [], 0, {}
    with Journal(path, read_only=True) as journal:
        while not until():
            for entry in journal.entries([Assessment], after=read_to):
                read_to, levels = entry.number, ",".join(sorted(f"{z}={v}" for z, v in entry.record.levels.items()))
                if levels != last.get(entry.event, ""):
                    decisions.append((time.time(), levels))
                last[entry.event] = levels
            time.sleep(0.01)
    return decisions


def delays_s(decisions, shown):
    """A decision is on screen once it, or a later one, is."""
    for index, (decided, _) in enumerate(decisions):
        wanted = {levels for _, levels in decisions[index:]}
        yield next((at - decided for at, levels in shown if levels in wanted and at > decided - 0.1), np.inf)


def lower_priority(browser):
    for process in browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]:
        for thread in Path(f"/proc/{process['id']}/task").glob("*"):
            with suppress(ProcessLookupError):
                os.setpriority(os.PRIO_PROCESS, int(thread.name), 19)


def open_page(browser, url):
    page = browser.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce").new_page()
    page.add_init_script(WATCH_SCREEN)
    page.goto(url, timeout=120_000)
    page.wait_for_selector("path.shore", timeout=120_000)
    return page


def measure(recording, launch, timed_count, other_count):
    with ExitStack() as stack:
        folder, drill_port = Path(stack.enter_context(tempfile.TemporaryDirectory())), free_port()
        service, url = start_service(folder, recording, drill_port)
        stack.callback(service.wait)
        stack.callback(service.terminate)
        browser, elsewhere = stack.enter_context(launch()), stack.enter_context(launch())
        pages = [open_page(browser, url) for _ in range(timed_count)]
        others = [open_page(elsewhere, url) for _ in range(other_count)]
        lower_priority(elsewhere)
        play = stack.enter_context(DrillServer(recording, port=drill_port)).playback
        time.sleep(ORIGIN_S)
        used_s, began = cpu_s(service), time.monotonic()
        decisions = watch_journal(folder / FILE_NAME, play.finished.is_set)
        share = (cpu_s(service) - used_s) / (time.monotonic() - began)
        time.sleep(SETTLING_S)
        delays = [delay for page in pages for delay in delays_s(decisions, page.evaluate("window.shown"))]
        following = sum(page.evaluate("window.shown.length") > 0 for page in pages + others)
    median, most, worst = np.percentile(delays or [np.nan], [50, 95, 100], method="higher")
    print(
        f"{timed_count} timed page(s) and {other_count} others, {following} showing the alert: "
        f"{len(decisions)} changes of level, journal to screen "
        f"{median:.2f} s median, {most:.2f} s at 95%, {worst:.2f} s at worst; the service took {share:.0%} of a core; "
        f"load {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores",
        flush=True,
    )


def main(cases):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        print("Chromium is not installed, so the console is not measured")
        return
    recording = great_earthquake(STATIONS)
    with sync_playwright() as playwright:
        launch = partial(playwright.chromium.launch, executable_path=chromium, args=["--disable-background-networking"])
        for timed_count, other_count in cases:
            measure(recording, launch, timed_count, other_count)


if __name__ == "__main__":
    main([map(int, sys.argv[1:])] if sys.argv[1:] else [(1, 0), (1, 19)])
