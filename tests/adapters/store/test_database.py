"""Files that are damaged or are something else, locks, races and servers out of reach."""

import multiprocessing
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import Engine, event

from adapters.store import mapper
from adapters.store.database import Database
from exdate import InputError, Ledger
from tests.adapters.store.ledgers import (
    AFTER,
    CALL,
    EX_DATE,
    Command,
    is_postgres,
    sql,
    stock,
)
from tests.desk import HEADERS, Desk

TRADE = f"2025-11-12,T1,M1,A,{CALL},buy,1,2.5"


def trades_file(desk, *rows):
    return desk.file("\n".join([HEADERS["trades"], *rows, ""]))


def assert_refused_and_untouched(desk, message):
    desk.close()
    path = None if is_postgres(desk.location) else Path(desk.location)
    content = path and path.read_bytes()
    load = "load", "trades", trades_file(desk, TRADE)
    for command in (("positions",), load, ("replay",), ("verify",)):
        result = desk.run(*command)
        assert result.code == 2 or (command, result.code) == (("verify",), 1), command
        assert message in result.err, command
        assert content == (path and path.read_bytes()), command


@pytest.mark.parametrize("kept", [0.5, 0.99])
def test_a_ledger_that_is_cut_short_is_called_damaged(desk, kept):
    stock(desk).close()
    path = Path(desk.location)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * kept)])
    assert_refused_and_untouched(desk, "damaged")


def test_a_ledger_whose_pages_are_overwritten_is_called_damaged(desk):
    stock(desk).close()
    path = Path(desk.location)
    content, kept = path.read_bytes(), 3 * sql(desk.location, "PRAGMA page_size")[0][0]
    path.write_bytes(content[:kept].ljust(len(content), b"\xa5"))
    assert_refused_and_untouched(desk, "damaged")


@pytest.mark.parametrize("content", [b"date,member\n" * 100, b"\n"])
def test_a_file_that_is_no_ledger_is_left_alone(desk, content):
    Path(desk.location).write_bytes(content)
    assert_refused_and_untouched(desk, "not an Exdate ledger")


def test_another_programs_database_is_left_alone(any_desk):
    sql(any_desk.location, "CREATE TABLE events (name TEXT)", "INSERT INTO events VALUES ('x')")
    assert_refused_and_untouched(any_desk, "not an Exdate ledger")
    assert sql(any_desk.location, "SELECT * FROM events") == [("x",)]


def test_a_ledger_in_a_newer_format_is_left_alone(any_desk):
    sql(stock(any_desk).location, "UPDATE exdate_ledger SET format = format + 1")
    assert_refused_and_untouched(any_desk, "newer release")


def test_an_unknown_event_stops_whatever_must_read_it(any_desk, monkeypatch):
    head = stock(any_desk).status().head_hash
    any_desk.close()
    path = None if is_postgres(any_desk.location) else Path(any_desk.location)
    content = path and path.read_bytes()
    monkeypatch.delitem(mapper.TOPICS, "AdjustmentsScheduled.1")
    for command in (("load", "trades", trades_file(any_desk, TRADE)), ("replay",), ("verify",)):
        result = any_desk.run(*command)
        assert (result.code, "Upgrade Exdate" in result.err) == (2, True), command
    assert content == (path and path.read_bytes())
    monkeypatch.undo()
    assert any_desk.status().head_hash == head


def test_a_query_makes_no_ledger(any_desk):
    result = any_desk.run("positions")
    assert (result.code, "there is no ledger" in result.err) == (2, True)
    assert not (any_desk.folder / "ledger.db").exists()


def test_a_writer_holds_up_other_writers_for_a_set_time_and_no_reader(any_desk, monkeypatch):
    file = trades_file(stock(any_desk), TRADE)
    monkeypatch.setenv("EXDATE_LOCK_TIMEOUT", "0.05")
    with closing(Database(any_desk.location)) as database, database.write() as connection:
        connection.exec_driver_sql("DELETE FROM movements")
        assert len(any_desk.run("positions", "--as-of", EX_DATE, "--format", "json").rows) == 2
        result = any_desk.run("load", "trades", file)
        connection.rollback()
    assert (result.code, "EXDATE_LOCK_TIMEOUT" in result.err) == (2, True)
    assert any_desk.held(EX_DATE) == AFTER


def race(desk, commands):
    desk.close()
    start = multiprocessing.get_context("fork").Barrier(len(commands))
    running = [Command(desk, *command, prepare=start.wait) for command in commands]
    results = [command.finish() for command in running]
    assert [code for code, _ in results] == [0] * len(commands), results
    assert desk.verify().ok
    return [said for _, said in results]


def test_writers_that_race_lose_nothing_and_apply_nothing_twice(any_desk):
    stock(any_desk, split=False)
    files = [trades_file(any_desk, TRADE, TRADE.replace("T1", id)) for id in ("T2", "T3")]
    said = race(any_desk, [("apply", "OCC-50001")] * 2 + [("load", "trades", f) for f in files])
    assert sum("already applied" in text for text in said) == 1
    assert any_desk.held(EX_DATE) == ["A ABC 20 16/0 100 ABC", AFTER[1]]


def test_writers_that_race_to_begin_a_ledger_all_get_in(any_desk):
    osi = "2025-11-12,T{},M1,A,ABC251219C00040000,,,,buy,1,2.5"
    files = [trades_file(any_desk, osi.format(0), osi.format(n)) for n in (1, 2, 3)]
    race(any_desk, [("load", "trades", file) for file in files])
    assert any_desk.held(EX_DATE) == ["A ABC 40 4/0 100 ABC"]


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://analyst:s3cret%21@/books?host={folder}",
        "postgresql://analyst@/books?host={folder}&password=s3cret%21",
        "postgresql://analyst@/books?host={folder}&sslpassword=s3cret%21",
    ],
)
def test_a_server_that_is_down_is_named_without_the_password(tmp_path, url):
    with Desk(tmp_path, url.format(folder=tmp_path)) as desk:
        result = desk.run("status")
    assert (result.code, "could not be reached" in result.err) == (2, True), result.err
    assert "books" in result.err
    assert "s3cret" not in result.err


def test_an_at_sign_in_a_password_is_refused_before_its_end_is_taken_for_a_host():
    with pytest.raises(InputError, match="%40") as refusal:
        Ledger("postgresql://analyst:one@s3cret@localhost/books")
    assert "s3cret" not in str(refusal.value)


def test_a_connection_that_drops_in_a_command_leaves_nothing(tmp_path, new_postgres_url):
    url = new_postgres_url()

    def drop(connection):
        backend = connection.connection.driver_connection.info.backend_pid
        sql(url, f"SELECT pg_terminate_backend({backend}, 5000)")

    with Desk(tmp_path, f"{url}&password=s3cret") as desk:
        head = stock(desk, split=False).status().head_hash
        event.listen(Engine, "commit", drop)
        try:
            result = desk.run("apply", "OCC-50001")
        finally:
            event.remove(Engine, "commit", drop)
        assert (result.code, "run it again" in result.err) == (2, True), result.err
        assert "s3cret" not in result.err
        assert desk.status().head_hash == head
        desk.apply("OCC-50001")
        assert desk.held(EX_DATE) == AFTER
