"""One history, put through a ledger and held against the model and the invariants."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from operator import attrgetter

from exdate import BlockedError, InputError
from tests.simulation import comparison, delivery, model, paperwork
from tests.simulation.answers import COLUMNS
from tests.simulation.comparison import require
from tests.simulation.delivery import Amend, Announce, Apply, Load, Replay, Withdraw
from tests.simulation.dice import Dice
from tests.simulation.facts import Action, Basket

_REASON = "simulated"


class Trial:
    def __init__(self, history, desk):
        self.history, self.desk, self.season = history, desk, history.season
        self.dice = Dice(history.throws[0][10:20])
        self.rows, self.actions, self.settled = {}, {}, {}
        """What the ledger has been told so far, and the actions in force by number."""
        self.put_off, self.accepted, self.files, self.loaded = {}, set(), [], []
        self.amendments = {}
        self.is_tidy = True
        """Whether each action has been applied once, in its turn."""
        self.transcript, self.seen, self.remembered = [], set(), None
        self.commands = delivery.commands(history)
        self.script = repr(self.commands), history.throws[0]
        """All that decides what the trial does."""

    def run(self):
        if not self.commands:
            return
        probes = self._plan_probes(len(self.commands))
        for place, command in enumerate(self.commands):
            self.do(command)
            if isinstance(command, Load | Announce):
                self.files.append(command)
            if place in probes:
                probes[place](command)
        for command in list(self.put_off.values()):
            self.do(command)
        self.seen |= {f"{action.venue} {action.event}" for action in self.history.actions}
        self.seen.add("sparse histories" if self.history.is_sparse else "full histories")
        self._check_the_end()
        self.dice.pick([self._change_an_action, self._announce_a_baskets_share, self._unload])()
        self._settle_a_name()
        if self.remembered:
            sequence, day, answers = self.remembered
            asked = self._ask(answers, day, sequence)
            require(asked == answers, f"the answer as of {day}, known at {sequence}, has changed")
        verdict = self.desk.verify(rules=True)
        require(verdict.ok, verdict.finding)

    def do(self, command):
        match command:
            case Load(rows, correct):
                file = self._load(rows, correct)
                if any(self.rows.get(row.key) != row for row in rows):
                    replaced = {row.key: self.rows.get(row.key) for row in rows}
                    self.loaded.append((file, command, replaced))
                self.rows |= {row.key: row for row in rows}
                self.is_tidy &= not correct
            case Announce(terms):
                self._say("notice add", paperwork.toml(terms))
                return self.desk.announce(paperwork.toml(terms))
            case Amend(number, settings):
                self.amendments[number] = settings
                self._amend(number)
            case Apply(number, action):
                self._say(f"apply {number}")
                self.put_off[action.number] = command
                if self._amend(number) and self._apply(number):
                    self._put_in_force(action.number, action)
            case Withdraw(number):
                self._say(f"notice withdraw {number}")
                self.desk.withdraw(number, reason=_REASON)
                self._put_in_force(number, None)
            case Replay():
                self._say("replay")
                self.desk.replay()
        return None

    def _say(self, command, file=""):
        self.transcript += [f"$ exdate {command}", *(f"    {line}" for line in file.splitlines())]

    def _load(self, rows, correct=False):
        text = paperwork.csv(rows)
        self._say(f"load {rows[0].file}{' --correct' * correct}", text)
        file = self.desk.file(text)
        self.desk.load(rows[0].file, file, correct=correct)
        return file

    def _amend(self, number):
        """Whether no amendment waits. One that would take a lot or strike to zero is refused."""
        if settings := self.amendments.get(number):
            self._say(f"notice amend {number} {settings}")
            try:
                self.desk.amend(number, settings, reason=_REASON)
            except InputError as error:
                require("would be zero or less" in str(error), str(error))
                return False
            del self.amendments[number]
        return True

    def _apply(self, number):
        """Books that are still incomplete may contradict a notice. A person accepts that.

        A strike that would fall to zero cannot be accepted: the action waits for the rest to come.
        """
        try:
            self.desk.apply(number)
        except BlockedError:
            findings = self.desk.action(number).action.findings
            codes = {finding.code for finding in findings if finding.severity == "blocking"}
            if "not_positive" in codes:
                return False
            self._say(f"apply {number} --accept {' '.join(sorted(codes))}")
            self.desk.apply(number, accept=codes, reason=_REASON)
            self.accepted |= codes
        return True

    def _put_in_force(self, number, action):
        self.put_off.pop(number, None)
        earlier = self.actions.get(number)
        if earlier == action:
            return
        before = self._books() if earlier and earlier.venue == "OCC" else None
        self.actions.pop(number, None)
        self.is_tidy &= not earlier and all(one.date < action.date for one in self.actions.values())
        self.actions |= {number: action} if action else {}
        if before:
            self._check_later_links(number, before, self._books())

    def _books(self, *days):
        rows, actions = list(self.rows.values()), self.actions.values()
        return model.books(self.season, rows, actions, self.settled, days)

    # Checks on the way

    def _plan_probes(self, commands):
        probes = [self._check_so_far, self._check_once_only, self._check_all_or_nothing]
        chosen = self.dice.pick([[], probes[:1], probes[:2], probes[:2], probes[::2], probes[1:2]])
        return {commands - 1 - self.dice.roll(commands): probe for probe in chosen}

    def _head(self):
        return self.desk.sequence()

    def _check_once_only(self, command):
        if not isinstance(command, Apply | Withdraw):
            command = self.dice.pick(self.files)
        if isinstance(command, Load):
            command = command._replace(rows=[self.rows[row.key] for row in command.rows[::-1]])
        head = self._head()
        self.do(command)
        require(self._head() == head, "a repeated command was recorded")

    def _check_all_or_nothing(self, _):
        """A file with a new balance, and another value for one that is booked."""
        booked = [row for row in self.rows.values() if row.file == "positions"]
        if booked:
            row, head = self.dice.pick(booked), self._head()
            with suppress(InputError):
                self._load([replace(row, member="M0"), replace(row, long=row.long + 1)])
            require(self._head() == head, "a file with a conflicting row was recorded")

    def _check_so_far(self, _):
        day = self.dice.pick(self.season.days[:3:-1])
        books = self._books(day)
        answers = self._ask(self._worth_asking(), day)
        self.remembered = self._head(), day, answers
        if not books.unspecified:
            comparison.require_same(day, books.answers[day], answers)

    def _check_later_links(self, changed, before, after):
        """A memo gives a whole basket, which may be wrong once the one before it has changed."""
        if {why for _, why in before.unspecified + after.unspecified} - {model.BROKEN_CHAIN}:
            return
        for number, baskets in before.starting_baskets.items():
            memo = self.actions.get(number)
            if number == changed or not memo.basket or baskets != {memo.starts_from}:
                continue
            if after.starting_baskets[number] != baskets:
                self.seen.add("a chain whose first link changed")
                shown = {item.action for item in self.desk.status().awaiting}
                require(number in shown, f"{number} has lost its basket, and status is silent")

    # Checks at the end

    def _check_the_end(self):
        """The weekend after the monthly expiry is asked about too."""
        last, weekend = self.season.days[-1], self.season.monthlies[1] + timedelta(days=1)
        other = self.dice.pick([*self.season.days, weekend])
        effective = {action.date for action in self.history.actions}
        books = self.history.books(days={last, other, *effective})
        for day, expected in books.answers.items():
            queries = self._worth_asking() if day in (last, other) else ["positions"]
            answers = self._ask(queries, day)
            comparison.require_same(day, expected, answers)
            if self.history.is_balanced:
                comparison.require_no_leak(answers)
        self._check_status(books)

    def _check_again(self):
        last = self.season.days[-1]
        books = self._books(last)
        if not books.unspecified:
            comparison.require_same(
                last, books.answers[last], self._ask(self._worth_asking(), last)
            )
            self._check_status(books)

    def _check_status(self, books):
        answers = books.answers[self.season.days[-1]]
        self.seen |= comparison.topics(books, answers)
        awaiting = self.desk.status().awaiting
        comparison.require_status(awaiting, books, answers, self.is_tidy, self.accepted)

    def _change_an_action(self):
        if not self.actions:
            return
        actions = sorted(self.actions.values(), key=attrgetter("date"))
        action = self.dice.pick([actions[0], *actions])
        other = delivery.draft(action, self.season, self.dice)
        if other == action or self.dice.one_in(2):
            self.do(Withdraw(action.number))
        else:
            self.do(delivery.amendment(action, other))
            self.do(Apply(action.number, other))
        if not self.put_off:
            self._check_again()

    def _unload(self):
        """The books are as if the file had never come. At times it then comes again."""
        standing = [
            one for one in self.loaded if all(self.rows[row.key] == row for row in one[1].rows)
        ]
        if not standing or self.put_off:
            return
        file, command, replaced = self.dice.pick(standing)
        self.seen.add(f"{command.rows[0].file} unloaded")
        self._say(f"unload {command.rows[0].file}.csv", paperwork.csv(command.rows))
        self.desk.unload(file, reason=_REASON)
        self.rows = {key: row for key, row in (self.rows | replaced).items() if row}
        self.is_tidy = False
        if self.dice.one_in(3):
            self.do(command)
        self._check_again()

    def _announce_a_baskets_share(self):
        """A memo on a share that an adjusted class delivers, which does not name that class."""
        day = self.season.days[-1]
        held = [
            (ticker, series.name.symbol)
            for series in self._books().live.values()
            for ticker in sorted(series.terms.basket.securities - {series.terms.underlying})
            if series.terms.venue == "OCC" and any(map(any, series.held.values()))
        ]
        if held:
            self.seen.add("a memo on a basket's share")
            ticker, root = self.dice.pick(held)
            memo = Action(
                0, "OCC", "OCC-9", day + timedelta(days=6), (ticker,), factor=2, divisor=2
            )
            terms = paperwork.terms(replace(memo, basket=Basket.shares(100, ticker)))
            findings = self.do(Announce(terms)).findings
            require(any(root in one.message for one in findings), f"nothing is said of {root}")
            self.do(Withdraw(memo.number))

    def _settle_a_name(self):
        books = self._books()
        names = [name for name, met in books.catalogue.questioned.items() if len(met) == 1]
        if books.unspecified or self.put_off or not names:
            return
        name, meaning = self.dice.pick(names), self.dice.pick(["adjusted", "new"])
        self.settled[name] = meaning
        after = self._books()
        # An answer does not outlast the next action that takes the name.
        (gone,) = books.catalogue.questioned[name]
        is_lasting = len(after.catalogue.questioned.get(name, ())) <= 1 and not any(
            row.name == name and row.date < gone.date for row in books.suspense
        )
        if books.catalogue.doubts.get(name, True) and is_lasting and not after.unspecified:
            self.seen.add(f"a name settled as {meaning}")
            series = name._asdict()
            self._say(f"settle {' '.join(map(str, name))} --as {meaning}")
            self.desk.settle(series.pop("symbol"), meaning, reason=_REASON, **series)
            self._check_again()

    def _worth_asking(self):
        """A query is left out only if no row that the ledger has been given could show in it."""
        rows = self.rows.values()
        is_asked = {
            "orders": any(row.file == "orders" for row in rows),
            "deliveries": any(row.type in ("exercise", "assignment") for row in rows),
            "edsp": any(row.name and row.name.kind == "dividend_future" for row in rows),
        }
        return [query for query in COLUMNS if is_asked.get(query, True)]

    def _ask(self, queries, day, known_at=None):
        return {query: comparison.ask(self.desk, query, day, known_at) for query in queries}
