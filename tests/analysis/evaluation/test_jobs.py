import json
import shutil
import socket
import sys
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import pytest

from tsunamiwarn.analysis.evaluation import jobs, workers
from tsunamiwarn.analysis.evaluation.estimates import rate, share
from tsunamiwarn.analysis.evaluation.jobs import Failure, Runner
from tsunamiwarn.analysis.evaluation.report.folder import ReportFolder
from tsunamiwarn.analysis.evaluation.report.model import Column, Report, Table
from tsunamiwarn.analysis.evaluation.rule_sets import Region, RuleSet, choose_rule_sets, decider_of
from tsunamiwarn.analysis.evaluation.store import Store
from tsunamiwarn.analysis.evaluation.workers import Pool, hire
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.bundled import bundled_folder


@dataclass
class Inverse:
    number: int
    calls: list
    interrupts: bool = False

    def ingredients(self):
        return self.number

    def __call__(self):
        if self.interrupts:
            raise KeyboardInterrupt
        self.calls.append(self.number)
        return 1 / self.number


@pytest.fixture
def run(tmp_path):
    def run(*numbers, interrupt_at=None):
        calls = []
        to_do = [Inverse(number, calls, number == interrupt_at) for number in numbers]
        return Runner(Store(tmp_path), Pool(1)).run("Testing", to_do, float), calls

    return run


def test_an_interrupted_run_goes_on_where_it_stopped(run):
    with pytest.raises(KeyboardInterrupt):
        run(1, 2, 4, 5, interrupt_at=4)
    assert run(1, 2, 4, 5) == ([1, 0.5, 0.25, 0.2], [4, 5])


@pytest.mark.parametrize(
    "spoil", [lambda saved: b"", lambda saved: saved[:-3], lambda saved: saved[:20] + bytes(9) + saved[29:]]
)
def test_a_torn_file_is_made_again(run, tmp_path, spoil):
    run(2)
    (file,) = tmp_path.iterdir()
    file.write_bytes(spoil(file.read_bytes()))
    assert run(2) == ([0.5], [2])


def test_other_code_uses_no_saved_result(run, monkeypatch):
    run(2)
    monkeypatch.setattr(jobs, "code_fingerprint", lambda: "the next release")
    assert run(2) == ([0.5], [2])


def test_a_failure_stops_nothing_and_is_tried_again(run):
    assert run(0, 2)[0] == [Failure("ZeroDivisionError: division by zero"), 0.5]
    assert run(0, 2)[1] == [0]


def test_a_pool_gives_each_result_under_its_key():
    with closing(Pool(2)) as pool:
        assert dict(pool.run({str(n): partial(pow, n, 2) for n in range(4)})) == {"0": 0, "1": 1, "2": 4, "3": 9}


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"tsunamiwarn\[dask\]"):
        hire(None, "tcp://127.0.0.1:1")


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_S", 0.2)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            hire(None, f"tcp://127.0.0.1:{unheard.getsockname()[1]}")


def test_rules_are_known_by_content_and_an_edit_during_a_run_is_refused(tmp_path):
    for name in ("rules", "zones"):
        shutil.copytree(bundled_folder() / name, tmp_path / name)
    (tmp_path / "rules" / ".decision.yaml.swp").write_text("open in an editor")
    before = Region.at(tmp_path)
    assert before.content == Region.at(None).content
    with (tmp_path / "rules" / "decision.yaml").open("a") as file:
        file.write("\n# edited\n")
    assert RuleSet("", Region.at(tmp_path)).content != RuleSet("", before).content
    with pytest.raises(InputError, match="changed since the evaluation began"):
        decider_of(RuleSet("", before))


def test_a_range_ends_on_its_last_value():
    chosen = choose_rule_sets(Region.at(None), ["graded"], "levels.possible=0.1:0.3:0.1")
    assert [decider_of(each).rules.levels.possible for each in chosen[1:]] == [0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [
        ("levels.possible", "write it as"),
        ("levels.possible=nan", "write it as"),
        ("levels.possible=0.3:0.1:0.1", "write it as"),
        ("levels.possible=0:1:0.0000001", "limit of 50"),
        ("levels.posible=0.1", "no key levels.posible"),
        ("levels.possible=0.9", "must not exceed weak"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(sweep, cause):
    with pytest.raises(InputError, match=cause):
        choose_rule_sets(Region.at(None), ["graded"], sweep)


def test_intervals_have_their_textbook_values():
    assert (share(0, 10).low, share(0, 10).high) == pytest.approx((0, 0.2775), abs=1e-4)
    assert (rate(3, 2).low, rate(3, 2).high) == pytest.approx((0.6187 / 2, 8.7673 / 2), abs=1e-4)
    assert rate(0, 1).high == pytest.approx(3.6889, abs=1e-4)
    assert share(0, 0) is rate(0, 0) is None


def test_a_new_report_replaces_only_the_files_of_the_last(tmp_path):
    def write(name):
        ReportFolder(tmp_path, {}).write(Report("", [], [Table(name, "", "", [Column("a", "A")], [["b"]])]))

    write("sweep")
    (tmp_path / "mine.csv").write_text("kept")
    write("levels")
    assert sorted(file.name for file in tmp_path.glob("*.csv")) == ["levels.csv", "mine.csv"]
    assert json.loads((tmp_path / "evaluation.json").read_text())["version"] == 1
    (tmp_path / "evaluation.json").unlink()
    with pytest.raises(InputError, match="not the folder of an evaluation"):
        write("levels")
