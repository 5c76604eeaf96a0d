"""Names that an action has retired, and a person's word on what later rows mean by them."""

from typing import get_args

from adapters.store.books import Books
from domain.books.facts import Meaning
from domain.books.restatement import Restatement, news_of
from domain.errors import InputError, NotFoundError
from domain.events import counted
from domain.instruments.events import RowsSuspended
from domain.instruments.instrument import Instrument, Mention
from exdate.usecases.bookkeeper import Bookkeeper
from exdate.usecases.life_story import Wanted
from exdate.usecases.notices import required_reason
from exdate.usecases.session import Session
from projections.rows.results import Settled


def settle(session: Session, series: Wanted, meaning: Meaning, reason: str) -> Settled:
    """It holds for later rows with those names too, until another action retires them."""
    reason = required_reason(reason)
    if meaning not in get_args(Meaning):
        raise InputError(f"a name is settled as adjusted or new, not as {meaning!r}")
    with session.writing() as journal:
        books = journal.books()
        instrument = books.instrument(series.symbol)
        mentions = [
            (day, name)
            for day, name in _in_doubt(books, instrument, series.symbol)
            if any(map(series.matches, (name, *instrument.catalogue.spelled_out(name, day))))
        ]
        said = instrument.catalogue.settlements.values()
        earlier = [one for one in said if series.matches(one.series)]
        if not mentions and not earlier:
            raise NotFoundError(
                f"no such name in {series.symbol} is in doubt: see `exdate status` and "
                "`exdate suspense`"
            )
        # With nothing in doubt, the person is changing an earlier word.
        mentions = mentions or [(one.date, one.series) for one in earlier if one.meaning != meaning]
        events, keeper = instrument.settle(mentions, meaning, reason), Bookkeeper(journal)
        keeper.record(Restatement(books, news_of(books.view.symbols, events)))
    names = sum(len(event.rows) for event in events)
    what = "the adjusted series" if meaning == "adjusted" else "new series"
    done = f"{counted(names, 'name')} in {series.symbol} settled as {what}"
    message = done if names else f"{series.symbol} is already settled so: nothing changed"
    if waiting := keeper.rows(RowsSuspended):
        message += f". Warning: {counted(waiting, 'row')} still in `exdate suspense`"
    return Settled(series.symbol, meaning, names, tuple(keeper.restated), message)


def _in_doubt(books: Books, instrument: Instrument, symbol: str) -> list[Mention]:
    suspended = {
        (row.date, row.name)
        for member in ("", *books.members([symbol], RowsSuspended))
        for row in books.postings([symbol], member, RowsSuspended).rows(RowsSuspended)
        if row.date and row.name and row.name.symbol == symbol
    }
    waiting = [
        (
            day,
            retired.before.name
            if (retired := instrument.catalogue.retirement(name, day))
            else name,
        )
        for day, name in filter(instrument.is_in_doubt, suspended)
    ]
    return [*instrument.doubtful_series(), *waiting]
