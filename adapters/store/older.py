"""Events as earlier topics store them. Each is read as today's."""

import datetime

from attrs import frozen

from domain.events import Event
from domain.reconciliation.break_table import BreakTable, diagnosis_cells
from domain.reconciliation.breaks import Diagnosis
from domain.reconciliation.events import BreaksFound


@frozen
class BreaksInRows(Event):
    run: int
    date: datetime.date
    member: str
    diagnoses: tuple[Diagnosis, ...]
    rows: tuple[tuple[str, int, int, int, int, int, str, str | None], ...]
    """The account, the place of the diagnosis, the four quantities, the id and the first date."""

    def upgraded(self) -> BreaksFound:
        cells = list(map(diagnosis_cells, self.diagnoses))
        table = BreakTable.of((account, *cells[at], *rest) for account, at, *rest in self.rows)
        return BreaksFound(self.run, self.date, self.member, table)
