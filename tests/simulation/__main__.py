"""Run many histories against the model, with or without kills, or show that bugs are caught."""

import argparse
import gc
import sys
import traceback
from collections import Counter
from functools import partial
from itertools import count
from multiprocessing import Pool

from tests.simulation.comparison import MismatchError
from tests.simulation.kills import KillingDesk
from tests.simulation.planted import BUGS, together
from tests.simulation.running import run_history, run_values

_VALUES_A_SEED = 25
_CRASH = "it raised "


def _said(error):
    if isinstance(error, MismatchError):
        return str(error)
    return "".join([f"{_CRASH}{error!r}\n", *traceback.format_tb(error.__traceback__, limit=-3)])


def _outcome(run, seed):
    """What went wrong with a seed, if anything, and what it has tried."""
    try:
        return "", run(seed)
    except Exception as error:
        return _said(error), ()


def _history(seed):
    return run_history(seed, shrink=False).seen


def _values(seed):
    return run_values(seed, _VALUES_A_SEED, shrink=False)


def _print_counts(counts):
    for what, times in sorted(counts.items()):
        print(f"{times:9,}  {what}")


def simulate(seeds, jobs):
    failed, seen = 0, Counter()
    with Pool(jobs, initializer=gc.freeze) as pool:
        outcomes = pool.imap(partial(_outcome, _history), seeds)
        for seed, (failure, topics) in zip(seeds, outcomes, strict=True):
            seen.update(topics)
            if failure:
                failed += 1
                print(f"seed {seed}: {failure}\n  To see it: scripts/simulate --show {seed}")
            if (seed + 1) % 100 == 0 or seed == seeds[-1]:
                passed = seed + 1 - seeds.start - failed
                print(f"seeds {seeds.start} to {seed}: {passed:,} passed, {failed} failed")
    _print_counts(seen)
    return failed


def show(seed):
    try:
        print(*run_history(seed).transcript, "It passes.", sep="\n")
    except Exception as error:
        print(getattr(error, "transcript", ""), _said(error), sep="\n")
        return 1
    return 0


def keep_values(seed, cases):
    try:
        _print_counts(run_values(seed, cases))
    except Exception as error:
        print(getattr(error, "transcript", ""), _said(error), sep="\n")
        return 1
    return 0


def kill(first, wanted):
    kills = Counter()
    for seed in count(first):
        killing = partial(run_history, shrink=False, make=partial(KillingDesk, seed=seed))
        failure, trial = _outcome(killing, seed)
        if failure:
            print(f"seed {seed}, after {kills.total()} kills: {failure}")
            return 1
        kills += trial.desk.kills
        if kills.total() >= wanted:
            break
    _print_counts(kills)
    print(f"{kills.total()} kills in seeds {first} to {seed}, and nothing lost")
    return 0


def hunt(seeds, words):
    """Bugs are planted together until a seed fails, and then apart, to see which it caught."""
    left = [name for name in BUGS if not words or any(word in name for word in words)]
    for seed in seeds:
        runs = [_history, _values] if seed % _VALUES_A_SEED == 4 else [_history]
        for run in runs:
            caught = list(_caught(run, seed, left))
            if caught and _outcome(run, seed)[0]:
                print(f"seed {seed} fails without a planted bug, and does not count")
                continue
            for name, failure in caught:
                print(f"{name}: caught by {run.__name__[1:]} {seed} ({failure.splitlines()[0]})")
                left.remove(name)
    for name in left:
        print(f"{name}: NOT caught")
    return len(left)


def _caught(run, seed, names):
    """A crash is no catch: the bug may no longer fit the product."""
    with together(*map(BUGS.get, names))():
        failure = names and _outcome(run, seed)[0]
    if failure and len(names) == 1 and not failure.startswith(_CRASH):
        yield names[0], failure
    elif failure and len(names) > 1:
        yield from _caught(run, seed, names[::2])
        yield from _caught(run, seed, names[1::2])


def main():
    parser = argparse.ArgumentParser(prog="scripts/simulate", description=__doc__)
    parser.add_argument("--histories", type=int, default=500, help="how many (default 500)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default 0)")
    parser.add_argument("--jobs", type=int, default=1, help="processes for histories (default 1)")
    job = parser.add_mutually_exclusive_group().add_argument
    job("--show", type=int, metavar="SEED", help="print a history, shrunk if it fails")
    job("--values", type=int, metavar="N", help="check that N actions keep each account's value")
    job("--kills", type=int, metavar="N", help="kill N loads and applies at random moments")
    job("--planted", nargs="*", metavar="WORD", help="plant each bug, or those with these words")
    given = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    seeds = range(given.first, given.first + given.histories)
    if given.show is not None:
        return show(given.show)
    if given.values:
        return keep_values(given.first, given.values)
    if given.kills:
        return kill(given.first, given.kills)
    return simulate(seeds, given.jobs) if given.planted is None else hunt(seeds, given.planted)


if __name__ == "__main__":
    sys.exit(bool(main()))
