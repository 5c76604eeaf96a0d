"""How a history reaches the ledger: late, in pieces, out of order, twice, and wrong at first."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from tests.simulation import paperwork
from tests.simulation.facts import DAYS, Action


class Load(NamedTuple):
    rows: list
    correct: bool = False


class Announce(NamedTuple):
    terms: dict


class Amend(NamedTuple):
    number: str
    settings: dict


class Apply(NamedTuple):
    story: int
    number: str
    action: Action


class Withdraw(NamedTuple):
    story: int
    number: str


class Replay(NamedTuple):
    pass


def commands(history, random):
    """Each thread keeps its own order. Some histories arrive nearly as they happened."""
    threads = list(_loads(history, random))
    for story, action in enumerate(history.actions):
        threads.append((action.date, _story(story, action, random)))
    if history.actions and random.random() < 0.3:
        threads.append(_called_off(history, random))
    threads += [(random.choice(DAYS), [Replay()]) for _ in range(random.choice([0, 1, 1, 2]))]
    lateness = random.choice([2, 8, 1000])
    timed = []
    for day, thread in threads:
        delays = sorted(random.uniform(0, lateness) for _ in thread)
        timed += zip((day.toordinal() + delay for delay in delays), thread, strict=True)
    return [command for _, command in sorted(timed, key=lambda pair: pair[0])]


def _loads(history, random):
    rows = [report for row in history.rows for report in _reports(row, history, random)]
    amended = {row.id for row in rows if row.type in ("correct", "cancel")}
    for file in ("contracts", "positions", "trades", "orders", "prices"):
        for batch in _batches([row for row in rows if row.file == file], random):
            thread = [Load(batch)]
            if random.random() < 0.2 and batch[0].id not in amended:
                thread = [Load([_mistyped(batch[0]), *batch[1:]]), Load(batch[:1], correct=True)]
            yield min(row.date for row in batch), thread


def _reports(row, history, random):
    """A trade may be reported wrongly and corrected, or come with one that is then cancelled."""
    if row.file != "trades" or row.type or random.random() > 0.2:
        return [row]
    other = random.choice([one for one in history.rows if one.member])
    wrong = random.choice(
        [
            replace(row, quantity=row.quantity + 5),
            replace(row, date=other.date, name=other.name, spelling=other.spelling),
            replace(row, member=other.member, account=other.account, price=row.price + 1),
        ]
    )
    if random.random() < 0.5:
        return [wrong, replace(row, type="correct")]
    void = replace(wrong, id=f"{row.id}x")
    return [row, void, replace(void, type="cancel")]


def _mistyped(row):
    if row.file == "positions":
        return replace(row, long=row.long + 4)
    if row.file == "contracts":
        return replace(row, multiplier=Decimal(10), shares=Decimal(10))
    if row.file == "prices":
        return replace(row, price=row.price + 1)
    return replace(row, quantity=row.quantity + 2)


def _batches(rows, random):
    """Runs of days, or a random deal. A batch's own rows are in no order."""
    rows = random.sample(rows, len(rows))
    if random.random() < 0.6:
        rows.sort(key=lambda row: row.date)
    pieces = min(len(rows), random.randint(1, 5 if rows and rows[0].file == "trades" else 2))
    cuts = [0, *sorted(random.sample(range(1, len(rows)), max(pieces - 1, 0))), len(rows)]
    batches = [rows[start:end] for start, end in pairwise(cuts)]
    return [random.sample(batch, len(batch)) for batch in batches if batch]


def _numbers(story, venue):
    prefix = "OCC-5" if venue == "OCC" else "CA25100"
    return (f"{prefix}{story}{'00' if venue == 'OCC' else 'DE'}{place}" for place in (1, 2))


def _story(story, action, random):
    first, second = _numbers(story, action.venue)
    terms = paperwork.terms(action)
    final = Announce(terms | {"number": second, "replaces": first})
    kind = random.choice(["plain", "plain", "two notices", "amended", "corrected"])
    if kind == "plain":
        return [Announce(terms | {"number": first}), Apply(story, first, action)]
    if kind == "two notices":
        outline = {key: terms[key] for key in ("venue", "symbols", "effective_date")}
        notices = random.sample([Announce(outline | {"number": first}), final], 2)
        return [*notices, Apply(story, random.choice([first, second]), action)]
    draft = _draft(action, random)
    drafted = paperwork.terms(draft)
    changes = {key: value for key, value in terms.items() if drafted[key] != value}
    return [
        Announce(drafted | {"number": first}),
        *[Apply(story, first, draft)] * (random.random() < 0.85),
        Amend(first, changes) if kind == "amended" else final,
        Apply(story, first, action),
    ]


def _draft(action, random):
    """The action on another day, or with another figure."""
    if random.random() < 0.5:
        return replace(action, date=random.choice([one for one in DAYS[1:] if one != action.date]))
    if action.factor > 1:
        figure = {"divisor": Decimal(5)} if action.divisor else {"ratio": Decimal("0.2")}
        return replace(action, factor=5, **figure)
    if action.ratio:
        return replace(action, ratio=action.ratio - Decimal("0.03"))
    return replace(action, shares=action.shares + 3)


def _called_off(history, random):
    story, action = len(history.actions), _draft(random.choice(history.actions), random)
    number, _ = _numbers(story, action.venue)
    announced = Announce(paperwork.terms(action) | {"number": number})
    return action.date, [announced, Apply(story, number, action), Withdraw(story, number)]
