"""Terms files: an action's terms as TOML, under the keys that `--set` takes.

What a reader had to say against the notice is written with the terms, and holds until a person
deletes it. Otherwise writing a notice out and adding the file would get round a blocking finding.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import tomli_w
from attrs import evolve

from adapters.notices.statements import Entry, entries
from domain.actions import values
from domain.actions.findings import Finding
from domain.actions.keys import VENUE
from domain.actions.review import parse_term
from domain.actions.terms import Reading, Term, Terms
from domain.errors import InputError, Problem
from domain.venues import VENUES

_FINDING = "finding"
_FINDING_FIELDS = ("code", "severity", "message", "term", "acceptable")
_ASSIGNMENT = re.compile(r"""\s*+["']?([a-z_]++)(?>(?:[\w"'-]|\s*+\.\s*+)*)\s*+=""", re.I)
_HEADING = "# The terms of a corporate action. To record them: exdate notice add FILE\n"
_FINDINGS_HEADING = """
# The reader had this to say against the notice. Each finding holds for as long as its line is here.
# Delete one only when you have checked the notice, and the terms below are right and complete.
"""


def is_terms_file(text: str, name: str) -> bool:
    """It names its venue as a key, or most of its lines are assignments, or its name says so."""
    lines = [line for line in text.split("\n") if line.strip()[:1] not in ("", "#", "[")]
    keys = [match[1].lower() for line in lines if (match := _ASSIGNMENT.match(line))]
    is_named_so = name.lower().endswith(".toml")
    return VENUE.name in keys or 2 * len(keys) > len(lines) or (is_named_so and bool(keys))


def write_terms(reading: Reading) -> str:
    """One flat list, so that a line added anywhere is a term."""
    findings = "".join(
        _finding_line(number, finding) for number, finding in enumerate(reading.findings, 1)
    )
    terms = "".join(
        f"{_assignment(term.key, term.value)}{_source(term)}\n" for term in reading.terms
    )
    return f"{_HEADING}{_FINDINGS_HEADING + findings if findings else ''}\n{terms}"


def _finding_line(number: int, finding: Finding) -> str:
    fields = (
        _assignment(name, value)
        for name in _FINDING_FIELDS
        if (value := getattr(finding, name)) not in ("", True)
    )
    return f"{_FINDING}.{number} = {{ {', '.join(fields)} }}{_source(finding)}\n"


def _assignment(key: str, value: str | bool) -> str:
    return tomli_w.dumps({key: value}).rstrip("\n")


def _source(item: Term | Finding) -> str:
    return f"  # {item.notice or 'notice'}, line {item.line}" if item.line else ""


def read_terms(text: str, venue: str | None = None) -> Reading:
    """Raises InputError with every fault in the file. `venue` overrides the file's own."""
    parsed = list(entries(text))
    problems = [item for item in parsed if isinstance(item, Problem)]
    given = [item for item in parsed if isinstance(item, Entry)]
    noted = [entry for entry in given if _name(entry) == _FINDING]
    stated = [entry for entry in given if _name(entry) != _FINDING]
    if venue:
        stated = [Entry(VENUE.name, venue, 0), *(e for e in stated if _name(e) != VENUE.name)]
    terms = _terms(stated, problems)
    findings = _findings(noted, problems)
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.line or 0))
    return Reading(terms, findings)


def _name(entry: Entry) -> str:
    return entry.key.partition(".")[0].strip().lower()


def _terms(stated: Sequence[Entry], problems: list[Problem]) -> Terms:
    named = next((entry for entry in stated if _name(entry) == VENUE.name), None)
    venue = named.value.strip().upper() if named else ""
    if venue not in VENUES:
        fault = f"unknown venue {named.value!r}" if named else "the terms file names no venue"
        cause = f'{fault}: write venue = "NAME" above any table, with one of {", ".join(VENUES)}'
        problems.append(Problem(cause, line=named.line if named else None))
        return Terms()
    terms: dict[str, Term] = {}
    for entry in stated:
        try:
            term = evolve(parse_term(venue, entry.key, entry.value), line=entry.line or None)
        except ValueError as error:
            problems.append(Problem(str(error), line=entry.line))
            continue
        if (first := terms.setdefault(term.key, term)) is not term:
            cause = f"{term.key} is also given on line {first.line}: keep one"
            problems.append(Problem(cause, line=entry.line))
    return Terms(tuple(terms.values()))


def _findings(noted: Iterable[Entry], problems: list[Problem]) -> tuple[Finding, ...]:
    by_line: dict[int, dict[str, str]] = defaultdict(dict)
    for entry in noted:
        by_line[entry.line][entry.key.rpartition(".")[2].lower()] = entry.value
    findings = []
    for line, fields in by_line.items():
        try:
            findings.append(_finding(fields, line))
        except (KeyError, ValueError):
            cause = "this finding is damaged: restore its line, or delete the whole of it"
            problems.append(Problem(cause, line=line))
    return tuple(findings)


def _finding(fields: dict[str, str], line: int) -> Finding:
    severity = values.one_of("warning", "blocking")(fields["severity"])
    return Finding(
        code=values.symbol(fields["code"]).lower(),
        severity="warning" if severity == "warning" else "blocking",
        line=line,
        message=values.text(fields["message"]),
        term=fields.get("term", ""),
        acceptable=values.flag(fields.get("acceptable", "yes")),
    )
