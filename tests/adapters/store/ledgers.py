"""A small ledger to break, the means to reach behind its back, and real processes to run on it."""

import multiprocessing
import sqlite3
import sys
from contextlib import closing, contextmanager

from exdate.cli import main

CALL = "ABC,call,2025-12-19,40"
SPLIT = """
venue = "OCC"
number = "OCC-50001"
symbols = "ABC"
effective_date = "2025-11-17"
contract_multiplier = "2"
strike_divisor = "2"
deliverable = "100 ABC"
"""
EVE, EX_DATE = "2025-11-14", "2025-11-17"
BEFORE = ["A ABC 40 5/0 100 ABC", "B ABC 40 0/5 100 ABC"]
AFTER = ["A ABC 20 10/0 100 ABC", "B ABC 20 0/10 100 ABC"]


def stock(desk, *, split=True):
    desk.book("contracts", f"2025-11-03,OCC,{CALL},ABC,100,USD")
    desk.book("positions", f"2025-11-10,M1,A,{CALL},5,0", f"2025-11-10,M2,B,{CALL},0,5")
    desk.announce(SPLIT)
    if split:
        desk.apply("OCC-50001")
    return desk


def is_postgres(location):
    return location.startswith("postgres")


@contextmanager
def connection_to(location):
    """Each statement commits by itself."""
    if is_postgres(location):
        import psycopg

        connection = psycopg.connect(location, autocommit=True)
    else:
        connection = sqlite3.connect(location, isolation_level=None)
    with closing(connection):
        yield connection


def sql(location, *statements):
    """Gives the rows of the last statement."""
    with connection_to(location) as connection:
        for statement in statements:
            cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


class Command:
    """The command line in a process of its own, forked so that nothing is imported again.

    `prepare` runs in that process first. Close any ledger that this process has open beforehand.
    """

    def __init__(self, desk, *arguments, prepare=lambda: None):
        self._messages = desk.file("", ".txt")
        arguments = ["exdate", *map(str, arguments), "--db", desk.location]
        context = multiprocessing.get_context("fork")
        self._process = context.Process(target=self._run, args=(arguments, prepare))
        self._process.start()

    def _run(self, arguments, prepare):
        with self._messages.open("w", encoding="utf-8", buffering=1) as messages:
            sys.argv, sys.stdout, sys.stderr = arguments, messages, messages
            prepare()
            try:
                main()
            except (Exception, KeyboardInterrupt) as error:
                print(f"Traceback: {error!r}")
                sys.exit(99)

    def finish(self):
        """The exit code, or minus the signal that ended it, and all that it printed."""
        self._process.join()
        return self._process.exitcode, self._messages.read_text(encoding="utf-8")
