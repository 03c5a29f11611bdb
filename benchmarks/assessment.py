"""CPU time of the decision: loading, live assessments, and a whole catalogue.

    python benchmarks/assessment.py [CATALOGUE]

The baseline is one fast-marching pass over the world ocean, which every assessment would cost without the stored
routes. With no catalogue, 8,006 synthetic earthquakes round the Pacific stand in.
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np

from tsunamiwarn.cli.assess import assess
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre, Magnitude, Solution
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.warning.decision.decider import load_decider


def cpu_s(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def early_solution(latitude: float, longitude: float, magnitude: float) -> Solution:
    source = Hypocentre(0.0, latitude, longitude, 30.0, Ellipse(150, 60, 120), tuple(range(5, 105, 10)))
    return Solution("bench", 60.0, source, "synthetic", 3, Magnitude("Mwp", magnitude, 0.4, 3, True))


def synthetic_catalogue(path: Path) -> Path:
    random, count = np.random.default_rng(1), 8006
    columns = random.uniform(-50, 60, count), random.uniform(120, 290, count), 6 + random.exponential(0.43, count)
    np.savetxt(path, np.c_[columns[0], columns[1], columns[2].clip(max=9.5)], "%.2f", ",", header="lat,lon,mag")
    return path


def main() -> None:
    print(f"load: {cpu_s(lambda: load_decider(bundled_folder())):.2f} s")
    decider = load_decider(bundled_folder())
    baseline_s = cpu_s(lambda: decider.routes.sea.travel_time_s(np.array([-36.0]), np.array([-74.0])))
    print(f"baseline, one pass over the ocean: {1000 * baseline_s:.0f} ms")
    for name, latitude, longitude, magnitude, step_deg in (
        ("no alert", 44.0, 149.0, 6.0, 0.1),
        ("alert, the epicentre steady", 52.0, 160.0, 8.5, 0.0),
        ("alert, the epicentre moving", 50.0, 160.0, 8.5, 0.1),
        ("alert from Chile, moving", -36.0, -74.0, 9.2, 0.1),
    ):
        solutions = [early_solution(latitude + step_deg * step, longitude, magnitude) for step in range(15)]
        spent_ms = [1000 * cpu_s(partial(decider.assess, "bench", 60.0, each)) for each in solutions]
        print(f"{name}: median {np.median(spent_ms):.0f} ms, most {max(spent_ms):.0f} ms (limit 200)")
    with tempfile.TemporaryDirectory() as folder, Path(folder, "out").open("w") as out:
        path = Path(sys.argv[1]) if sys.argv[1:] else synthetic_catalogue(Path(folder, "synthetic.csv"))
        with redirect_stdout(out):
            spent_s = cpu_s(lambda: assess(catalog=path, as_json=True))
    print(f"{path.name}: {spent_s:.1f} s (limit 30 for 8,006 earthquakes)")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
