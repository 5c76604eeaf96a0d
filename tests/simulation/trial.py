"""One history, put through a ledger and held against the model and the invariants."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from random import Random

from exdate import BlockedError, InputError
from tests.simulation import delivery, model, paperwork
from tests.simulation.facts import CALENDAR, DAYS, Name
from tests.simulation.histories import History

_GETTERS = {
    query: attrgetter(*columns.replace("SERIES", " ".join(Name._fields)).split())
    for query, columns in model.COLUMNS.items()
}
_REASON = "simulated"


class MismatchError(AssertionError):
    pass


def require(condition, message):
    if not condition:
        raise MismatchError(message)


class Trial:
    def __init__(self, seed, desk, say=lambda text: None):
        self.random, self.desk, self.say = Random(seed), desk, say
        self.history = History(self.random)
        self.rows, self.actions = {}, {}
        """What the ledger has been told so far, and the actions in force by story."""
        self.put_off = {}
        self.files, self.remembered = [], []

    def run(self):
        commands = delivery.commands(self.history, self.random)
        for command in commands:
            if self.rows or not isinstance(command, delivery.Replay):
                self._do(command)
                if isinstance(command, delivery.Load | delivery.Announce):
                    self.files.append(command)
                self._probe(command)
        for story in sorted(self.put_off):
            self._do(self.put_off[story])
        self._compare(model.books(self.history.rows, self.history.actions), CALENDAR)
        if self.history.is_balanced:
            self._check_nothing_leaks()
        for sequence, day, answers in self.remembered[:1]:
            require(self._ask(day, sequence) == answers, f"the answer at {sequence} has changed")
        verdict = self.desk.verify()
        require(verdict.ok, verdict.finding)

    def _do(self, command):
        match command:
            case delivery.Load(rows, correct):
                self._load(rows, correct)
                self.rows |= {row.key: row for row in rows}
            case delivery.Announce(terms):
                self.say(f"notice add\n{paperwork.toml(terms)}")
                self.desk.announce(paperwork.toml(terms))
            case delivery.Amend(number, settings):
                self.say(f"notice amend {number} {settings}")
                self.desk.amend(number, settings, reason=_REASON)
            case delivery.Apply(story, number, action):
                self.say(f"apply {number}")
                self.put_off[story] = command
                if self._apply(number):
                    self.actions[story] = action
                    del self.put_off[story]
            case delivery.Withdraw(story, number):
                self.say(f"notice withdraw {number}")
                self.desk.withdraw(number, reason=_REASON)
                self.actions.pop(story, None)
                self.put_off.pop(story, None)
            case delivery.Replay():
                self.say("replay")
                self.desk.replay()

    def _load(self, rows, correct=False):
        self.say(f"load {rows[0].file}{' --correct' * correct}\n{paperwork.csv(rows)}")
        self.desk.load(rows[0].file, self.desk.file(paperwork.csv(rows)), correct=correct)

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
            self.say(f"accepting {codes}")
            self.desk.apply(number, accept=codes, reason=_REASON)
        return True

    def _probe(self, command):
        roll = self.random.random()
        if roll < 0.05 and isinstance(command, delivery.Apply | delivery.Withdraw):
            self._check_once_only(command)
        elif roll < 0.12 and self.files:
            self._check_once_only(self.random.choice(self.files))
        elif roll < 0.16:
            self._check_all_or_nothing()
        elif roll < 0.28:
            self._check_so_far()

    def _head(self):
        with self.desk._session.reading() as view:
            return view.sequence

    def _check_once_only(self, command):
        if isinstance(command, delivery.Load):
            rows = [self.rows[row.key] for row in command.rows]
            command = command._replace(rows=self.random.sample(rows, len(rows)))
        head = self._head()
        self._do(command)
        require(self._head() == head, "a repeated command was recorded")

    def _check_all_or_nothing(self):
        """A file with a new balance, and another value for one that is booked."""
        booked = [row for row in self.rows.values() if row.file == "positions"]
        if booked:
            row, head = self.random.choice(booked), self._head()
            with suppress(InputError):
                self._load([replace(row, member="M0"), replace(row, long=row.long + 1)])
            require(self._head() == head, "a file with a conflicting row was recorded")

    def _check_so_far(self):
        day, sequence = self.random.choice(DAYS[4:]), self._head()
        answers = self._ask(day)
        self.remembered.append((sequence, day, answers))
        actions = [self.actions[story] for story in sorted(self.actions)]
        if len({action.date for action in actions}) == len(actions):
            with suppress(model.UnspecifiedError):
                expected = model.books(list(self.rows.values()), actions)
                _require_same(day, expected[day], answers)

    def _compare(self, expected, days):
        for day in days:
            _require_same(day, expected[day], self._ask(day))

    def _ask(self, day, known_at=None):
        return {
            query: list(map(getter, getattr(self.desk, query)(as_of=day, known_at=known_at)))
            for query, getter in _GETTERS.items()
        }

    def _check_nothing_leaks(self):
        net = Counter()
        for day in {action.date for action in self.history.actions}:
            for row in self.desk.positions(as_of=day):
                net[day, *row[2:7]] += row.long - row.short
        for row in self.desk.cash(as_of=DAYS[-1]):
            net[row.action] += row.amount or 0
        require(not any(net.values()), f"a balanced book leaks: {+net or -net}")


def _require_same(day, expected, answers):
    for query, rows in expected.items():
        due, found = Counter(rows), Counter(answers[query])
        lines = [
            f"  {side}: {', '.join(map(str, row))}"
            for side, only in (("model only", due - found), ("ledger only", found - due))
            for row in only.elements()
        ]
        require(not lines, "\n".join([f"{query} as of {day} differ", *lines]))
