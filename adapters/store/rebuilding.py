"""Building the projections and snapshots afresh from the log: for a replay, and an upgrade."""

from collections.abc import Callable
from datetime import date

from sqlalchemy import Connection, inspect, text

from adapters.store import log, schema
from adapters.store.backend import Backend
from adapters.store.books import Books
from adapters.store.head import head
from adapters.store.writer import Writer
from domain.errors import LedgerError
from domain.positions.events import PositionsMoved
from domain.positions.member_positions import MemberPositions
from projections import history
from projections.sql_views import views
from projections.tables import METADATA
from projections.view import View

_GRANTS = text("""
    SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_class, aclexplode(relacl) WHERE oid = CAST(:name AS regclass)
""")
_OWNER = text("SELECT relowner::regrole::text FROM pg_class WHERE oid = 'events'::regclass")


def rebuild(
    backend: Backend, connection: Connection, progress: Callable[[int, int], None] | None = None
) -> None:
    _check_log(connection)
    schema.create_projections(connection)
    schema.empty_projections(connection)
    writer, last = Writer(backend, connection), head(connection).sequence
    view, held = View(connection, date.max, last), dict[str, MemberPositions]()
    for _, link in log.walk(view):
        writer.project(recorded := link.recorded())
        if isinstance(event := recorded.event, PositionsMoved):
            stream = event.aggregate
            held[stream] = (held.get(stream) or MemberPositions(event.member)).evolve(event)
        if progress:
            progress(link.sequence, last)
    writer.flush()
    books = Books(view, writer)
    while held:
        books.keep(last, dict([held.popitem()]))


def upgrade(backend: Backend, connection: Connection) -> None:
    """Formats differ only in what is derived. The events and their hashes stay as they are."""
    _check_log(connection)
    present = inspect(connection).get_table_names()
    derived = [table.name for table in (*METADATA.sorted_tables, schema.snapshots)]
    old = [name for name in derived if name in present]
    if connection.dialect.name == "postgresql":
        _replace_on_postgres(connection, old, derived)
    else:
        for name in views():
            connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
        for name in old:
            connection.exec_driver_sql(f"DROP TABLE {name}")
    rebuild(backend, connection)
    connection.execute(schema.ledger.update().values(format=schema.FORMAT))


def _check_log(connection: Connection) -> None:
    missing = schema.missing_tables(connection)
    if schema.events.name in missing:
        raise LedgerError("the ledger is damaged: its log is gone. Restore it from a backup")
    last = head(connection).sequence
    if "history" not in missing and history.last_sequence(connection) > last:
        raise LedgerError(
            f"the ledger is damaged: its log ends at event {last}, before its projections do. "
            "Restore it from a backup, or copy what is left with replay --into"
        )


def _replace_on_postgres(connection: Connection, old: list[str], derived: list[str]) -> None:
    """The views stay, for what analysts have built on them. New tables get the old rights."""
    run, owner = connection.exec_driver_sql, connection.scalar(_OWNER)
    grants = {
        name: connection.execute(_GRANTS, {"name": name if name in old else "history"}).all()
        for name in derived
    }
    for name in old:
        for index in inspect(connection).get_indexes(name):
            run(f'DROP INDEX "{index["name"]}"')
        run(f"ALTER TABLE {name} RENAME TO {name}_before")
    schema.create_projections(connection, replace_views=True)
    schema.store_unpacked(connection)
    run(f"DROP TABLE {', '.join(f'{name}_before' for name in old)}")
    for name, rights in grants.items():
        run(f"ALTER TABLE {name} OWNER TO {owner}")
        for right, role in rights:
            run(f"GRANT {right} ON {name} TO {role}")
