"""Who and when: the title, the event and the dates."""

import re
from datetime import date

from adapters.notices.eurex.sheet import Sheet, pattern
from adapters.notices.eurex.wording import CAPITAL_RETURN, ISIN_CHANGE, SPECIAL_DIVIDEND
from adapters.notices.figures import DATE, parse_date
from domain.findings import warning
from domain.keys import COMPANY, EFFECTIVE_DATE, EVENT, ISSUE_DATE
from domain.rulebooks.eurex import keys
from domain.terms import Key

# In order of precedence: a split with a new ISIN is a split.
_EVENTS = {
    "share_offer": r"merger|takeover|exchange offer",
    "spin_off": r"spin[ -]?off|demerger",
    "rights_issue": r"rights (?:issue|offer)|subscription (?:right|price)|capital increase",
    "special_dividend": SPECIAL_DIVIDEND,
    "capital_return": CAPITAL_RETURN,
    "reverse_split": r"reverse (?:stock |share )?split|consolidation",
    "bonus_issue": r"bonus (?:issue|shares?)|stock dividend|scrip issue",
    "split": r"(?:stock |share )?split",
    "isin_change": rf"{ISIN_CHANGE}|isin (?:and|&) name change",
    "name_change": r"name[ -]change|change of name",
}
_TITLE = pattern(
    rf"(?:(?P<date>{DATE})(?: \| ?| )(?:(?:xeur|eurex) ?: ?)?|\bxeur ?: ?|^)"
    rf"(?P<company>(?:(?!{DATE})[^:\0]){{2,80}}?) ?: ?(?:{'|'.join(_EVENTS.values())})"
)
_WEEKDAY = r"(?:(?:mon|tues|wednes|thurs|fri)day,? )?"
_IS = rf"(?: ?:| is| will be| was| on| from| as of| \(ex[ -]?da\w+\)){{0,3}} ?{_WEEKDAY}"
_EFFECTIVE = pattern(
    r"\b(?:ex(?:[ -]?(?:date|day|dividend|rights?)){0,2}|effective(?: da(?:te|y))?|with effect)"
    rf"{_IS}(?P<date>{DATE})"
)
_LAST_CUM = pattern(rf"\blast cum[ -]?(?:trading )?da(?:y|te){_IS}(?P<date>{DATE})")
_ISSUED = pattern(
    r"(?:(?:^|\bcorporate actions? |\btrade )(?:\| ?)?(?:date: ?)?"
    rf"|\b(?:(?:release|issue|publication) date|published(?: on)?):? ){_WEEKDAY}(?P<date>{DATE})"
)


def read_title(sheet: Sheet) -> None:
    if title := _TITLE.search(sheet.text):
        sheet.state(COMPANY, title["company"].strip() or "unnamed", title.start("company"))
    start = title.end("company") if title else 0
    # A title's own words come first: the narrative may mention other events in passing.
    for text in (sheet.text[start : start + 45], sheet.text[start:]):
        for event, words in _EVENTS.items():
            if match := re.search(rf"\b(?:{words})", text, re.IGNORECASE):
                sheet.state(EVENT, event, start + match.start())
                return


def read_dates(sheet: Sheet) -> None:
    title = _TITLE.search(sheet.text)
    for match in sheet.strike(_LAST_CUM):
        _state_date(sheet, keys.LAST_SESSION, match)
    for match in (stated := sheet.strike(_EFFECTIVE)):
        _state_date(sheet, EFFECTIVE_DATE, match)
    is_dated = title and title["date"] and title["date"] in sheet.text
    issue = _ISSUED.search(sheet.text) or (title if is_dated else None)
    if issue and (day := _state_date(sheet, ISSUE_DATE, issue)) and not stated:
        sheet.state(EFFECTIVE_DATE, day, issue.start("date"))
        message = (
            f"the notice gives no effective date, so its own date, {day}, is taken. If it came out "
            "on the evening before, --set effective_date=YYYY-MM-DD"
        )
        line = sheet.line(issue.start("date"))
        sheet.findings.append(warning("date_assumed", line, message, EFFECTIVE_DATE.name))


def _state_date(sheet: Sheet, key: Key[date], match: re.Match[str]) -> date | None:
    offset, days = match.start("date"), set()
    for month_first in (False, True):
        try:
            days.add(parse_date(match["date"], month_first=month_first))
        except ValueError:
            continue
    if len(days) == 1:
        sheet.state(key, day := days.pop(), offset)
        return day
    fault = "can be read in two ways" if days else "is not a date"
    term = (EFFECTIVE_DATE if key is ISSUE_DATE else key).name
    sheet.block("unread_date", offset, f"{match['date']} {fault}: --set {term}=YYYY-MM-DD", term)
    return None
