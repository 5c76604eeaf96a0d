import pytest

from benchmarks import baseline, report, targets, wide, year
from benchmarks.baseline import Baseline
from benchmarks.running import Bench, BenchError, Run
from tests.desk import exdate


class InProcess(Bench):
    """Runs the benchmark's commands without the cost of starting Python for each."""

    def run(self, *arguments):
        result = exdate("--db", self._location, *arguments)
        assert result.code == 0, result.err
        (self.folder / "stdout").write_text(result.out)
        return Run(1, 1, 100)

    time_query = Bench.time


@pytest.mark.parametrize("shape", [wide, year], ids=["wide", "year"])
def test_a_seeded_book_loads_adjusts_and_passes_its_own_checks(shape, tmp_path):
    bench = InProcess(tmp_path, str(tmp_path / "ledger.db"))
    shape.measure(bench, 500, seed=1)
    assert {"load one trade", "explain", "replay"} <= bench.runs.keys()


def test_the_baseline_reads_back_two_events_for_each_position(tmp_path):
    textbook = baseline.Textbook(tmp_path / "textbook.db", 1200)
    assert (textbook.create(), textbook.adjust(), textbook.read()) == (1200, 1200, 2400)


def test_a_command_that_fails_is_not_timed(tmp_path):
    with pytest.raises(BenchError, match="no ledger"):
        Bench(tmp_path, str(tmp_path / "ledger.db")).time("status", "status")


def test_each_target_is_judged_against_its_own_yardstick():
    seconds = {"load positions": 8, "load trades": 9, "apply": 8, "replay": 5, "reconcile": 17}
    runs = {work: Run(took, took, 100, rows=1_000_000) for work, took in seconds.items()}
    verdicts = targets.of_bulk_work(runs, Baseline(29_000, 12_000, 105_000, 1_000_000))
    assert [verdict.work for verdict in verdicts if verdict.is_met] == ["load positions", "apply"]


def test_bulk_work_may_grow_twelvefold_and_a_query_twofold():
    small = {"load": Run(1, 1, 50, rows=10), "query": Run(1, 1, 50)}
    large = {"load": Run(11, 11, 50, rows=100), "query": Run(3, 3, 50)}
    *_, load, query = report.timings(large, small).splitlines()
    assert ("missed" in load, "missed" in query) == (False, True)
