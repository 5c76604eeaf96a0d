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
)

from domain.errors import LedgerError
from projections.tables import METADATA as PROJECTIONS
from projections.tables import NUMBER, TEXT

FORMAT = 1

METADATA = MetaData()

ledger = Table("exdate_ledger", METADATA, Column("format", Integer, nullable=False))

# The eventsourcing library writes this table. It is declared again here so that the format is
# Exdate's own to keep, and so that a query need not spend half a second importing that library.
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
    Column("symbol", TEXT, primary_key=True),
    Column("member", TEXT, primary_key=True),
    Column("holdings", LargeBinary, nullable=False),
)


def is_ledger(connection: Connection, name: str) -> bool:
    """False for an empty database. Raises LedgerError for one that this release must not touch."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return False
    if ledger.name not in tables:
        raise LedgerError(f"{name} is a database, but not an Exdate ledger")
    version = connection.scalar(select(ledger.c.format))
    if not isinstance(version, int) or version < 1:
        raise LedgerError(f"{name} is damaged: it has no format version. Restore it from a backup")
    if version > FORMAT:
        raise LedgerError(
            f"{name} is from a newer release of Exdate: it has format {version}, and this "
            f"release reads format {FORMAT}. Upgrade Exdate"
        )
    return True


def missing_tables(connection: Connection) -> list[str]:
    """The log first."""
    present = inspect(connection).get_table_names()
    tables = events, snapshots, *PROJECTIONS.sorted_tables
    return [table.name for table in tables if table.name not in present]


def create(connection: Connection) -> None:
    METADATA.create_all(connection)
    if connection.dialect.name == "postgresql":
        # Compressing a batch takes the server longer than all else that it does with it.
        for column in (events.c.state, snapshots.c.holdings):
            connection.exec_driver_sql(
                f"ALTER TABLE {column.table.name} ALTER {column.name} SET STORAGE EXTERNAL"
            )
    create_projections(connection)
    connection.execute(ledger.insert().values(format=FORMAT))


def create_projections(connection: Connection) -> None:
    """Those that are missing, with the analysts' views of them."""
    from projections.sql_views import views

    snapshots.create(connection, checkfirst=True)
    PROJECTIONS.create_all(connection)
    present = inspect(connection).get_view_names()
    for name, query in views().items():
        if name not in present:
            sql = query.compile(connection, compile_kwargs={"literal_binds": True})
            connection.exec_driver_sql(f"CREATE VIEW {name} AS {sql}")


def empty_projections(connection: Connection) -> None:
    """By deleting, which unlike dropping or truncating blocks no reader."""
    for table in (*PROJECTIONS.sorted_tables, snapshots):
        connection.execute(table.delete())
