"""Seeded runs under Hypothesis, which shrinks a failure to the least that still shows it."""

import os
import shutil
import tempfile
from collections import Counter
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.configuration import set_hypothesis_home_dir

from adapters.store.database import Database
from tests.desk import Desk
from tests.simulation import values
from tests.simulation.dice import throws
from tests.simulation.histories import THROWS, history_of
from tests.simulation.trial import Trial

_IN_MEMORY = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
set_hypothesis_home_dir(Path(tempfile.gettempdir()) / f"exdate-hypothesis-{os.getuid()}")


@contextmanager
def new_desk(make=Desk):
    """On a ledger with no events."""
    folder = Path(_IN_MEMORY or tempfile.gettempdir()) / f"exdate-simulation-{os.getpid()}"
    folder.mkdir(mode=0o700)
    try:
        with _plain_desk(folder) if make is Desk else make(folder) as desk:
            if make is Desk:
                Path(desk.location).write_bytes(_empty_ledger(folder))
            yield desk
    finally:
        shutil.rmtree(folder)


_plain_desk = cache(Desk)
"""Used again, so that its SQL is compiled only once."""


@cache
def _empty_ledger(folder):
    database = Database(str(path := folder / "empty.db"))
    with database.write(create=True):
        pass
    database.close()
    return path.read_bytes()


def run_history(number, *, shrink=True, make=Desk):
    """Gives the trial, which has passed. A failure has the commands and files as its note."""
    trials, failures = [], {}

    def attempt(thrown):
        with new_desk(make) as desk:
            trial = Trial(history_of(thrown), desk)
            # Shrinking changes many a byte that decides nothing.
            if trial.script not in failures:
                failures[trial.script] = _failure(trial)
                trials.append(trial)
        if failure := failures[trial.script]:
            raise failure

    # One seed is one history: Hypothesis's first example is always the empty one.
    _search(throws(THROWS), attempt, number, 2, shrink)
    return trials[-1]


def run_values(number, count, *, shrink=True):
    """Gives how often each kind of event has kept its value."""
    seen = Counter()

    def attempt(case):
        with new_desk() as desk:
            trial = values.ValueTrial(case, desk)
            if failure := _failure(trial):
                raise failure
            seen.update(trial.seen)

    _search(values.cases(), attempt, number, count, shrink)
    return seen


def _failure(trial):
    try:
        trial.run()
    except Exception as error:
        error.transcript = "\n".join(trial.transcript)
        error.add_note(error.transcript)
        return error
    return None


def _search(strategy, attempt, number, count, shrink):
    @seed(number)
    @settings(
        max_examples=count,
        phases=[Phase.generate, *[Phase.shrink] * shrink],
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def test(example):
        attempt(example)

    test()
