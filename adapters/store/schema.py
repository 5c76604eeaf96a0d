"""The tables that are not projections, and the ledger's format version."""

from sqlalchemy import (
    Column,
    Connection,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    Uuid,
    inspect,
    select,
    text,
)

from domain.errors import LedgerError
from projections import prepared
from projections.tables import METADATA as PROJECTIONS
from projections.tables import NUMBER, TEXT

FORMAT = 2

METADATA = MetaData()

ledger = Table("exdate_ledger", METADATA, Column("format", Integer, nullable=False))

events = Table(
    "events",
    METADATA,
    Column("id", NUMBER, primary_key=True),
    Column("originator_id", LargeBinary(16).with_variant(Uuid(), "postgresql"), nullable=False),
    Column("originator_version", NUMBER, nullable=False),
    Column("topic", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Index("events_aggregate_idx", "originator_id", "originator_version", unique=True),
)

snapshots = Table(
    "snapshots",
    METADATA,
    Column("stream", TEXT, primary_key=True),
    Column("sequence", NUMBER, nullable=False),
    Column("state", LargeBinary, nullable=False),
)


_FORMAT = select(ledger.c.format)
_SQLITE_TABLES = select(text("name FROM sqlite_master WHERE type = 'table'"))


def format_of(connection: Connection, name: str) -> int:
    """0 for an empty database. Raises LedgerError for one that this release must not touch."""
    if connection.dialect.name == "sqlite":
        tables = [name for (name,) in prepared.rows(connection, _SQLITE_TABLES)]
    else:
        tables = inspect(connection).get_table_names()
    if not tables:
        return 0
    if ledger.name not in tables:
        raise LedgerError(f"{name} is a database, but not an Exdate ledger")
    version = prepared.scalar(connection, _FORMAT)
    if not isinstance(version, int) or version < 1:
        raise LedgerError(f"{name} is damaged: it has no format version. Restore it from a backup")
    if version > FORMAT:
        raise LedgerError(
            f"{name} is from a newer release of Exdate: it has format {version}, and this "
            f"release reads format {FORMAT}. Upgrade Exdate"
        )
    return version


def missing_tables(connection: Connection) -> list[str]:
    """The log first."""
    present = inspect(connection).get_table_names()
    tables = events, snapshots, *PROJECTIONS.sorted_tables
    return [table.name for table in tables if table.name not in present]


def create(connection: Connection) -> None:
    METADATA.create_all(connection)
    create_projections(connection)
    store_unpacked(connection)
    connection.execute(ledger.insert().values(format=FORMAT))


def create_projections(connection: Connection, *, replace_views: bool = False) -> None:
    """Those that are missing, with the analysts' views of them."""
    from projections.sql_views import views

    snapshots.create(connection, checkfirst=True)
    PROJECTIONS.create_all(connection)
    present = inspect(connection).get_view_names()
    for name, query in views().items():
        if name not in present or replace_views:
            sql = query.compile(connection, compile_kwargs={"literal_binds": True})
            verb = "CREATE OR REPLACE" if name in present else "CREATE"
            connection.exec_driver_sql(f"{verb} VIEW {name} AS {sql}")


def store_unpacked(connection: Connection) -> None:
    """Compressing a batch again takes PostgreSQL longer than all else that it does with it."""
    for table in (events, snapshots) if connection.dialect.name == "postgresql" else ():
        connection.exec_driver_sql(f"ALTER TABLE {table.name} ALTER state SET STORAGE EXTERNAL")


def empty_projections(connection: Connection) -> None:
    """By deleting, which unlike dropping or truncating blocks no reader."""
    for table in (*PROJECTIONS.sorted_tables, snapshots):
        connection.execute(table.delete())
