"""Run many histories, or show that planted bugs are caught."""

import argparse
import sys
import tempfile
import traceback
from pathlib import Path

from tests.desk import Desk
from tests.simulation.planted import BUGS
from tests.simulation.trial import MismatchError, Trial


def failure(seed, say=lambda text: None):
    """What went wrong with this history, or nothing."""
    with tempfile.TemporaryDirectory(prefix="exdate-") as folder, Desk(Path(folder)) as desk:
        try:
            Trial(seed, desk, say).run()
        except MismatchError as error:
            return str(error)
        except Exception:
            return traceback.format_exc(limit=-3)
    return ""


def simulate(seeds, show):
    failed = 0
    for done, seed in enumerate(seeds, start=1):
        if message := failure(seed, print) if show else failure(seed):
            failed += 1
            print(f"seed {seed}: {message}", flush=True)
            print(f"  To see it: scripts/simulate --first {seed} --histories 1 --show", flush=True)
        if done % 100 == 0 or done == len(seeds):
            print(f"{done:,} histories, {failed} failed", flush=True)
    return failed


def hunt(seeds):
    """A bug counts as caught only by a history that passes without it."""
    missed = 0
    for name, plant in BUGS.items():
        for seed in seeds:
            with plant():
                message = failure(seed)
            if message and not failure(seed):
                print(f"{name}: caught by seed {seed} ({message.splitlines()[0]})", flush=True)
                break
        else:
            missed += 1
            print(f"{name}: NOT caught", flush=True)
    return missed


def main():
    parser = argparse.ArgumentParser(prog="scripts/simulate", description=__doc__)
    parser.add_argument("--histories", type=int, default=200, help="how many (default 200)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default 0)")
    parser.add_argument("--show", action="store_true", help="print each command and its file")
    parser.add_argument("--planted", action="store_true", help="plant each bug in turn")
    given = parser.parse_args()
    seeds = range(given.first, given.first + given.histories)
    return bool(hunt(seeds) if given.planted else simulate(seeds, given.show))


if __name__ == "__main__":
    sys.exit(main())
