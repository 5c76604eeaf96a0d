"""The key phrases of the clauses that are understood.

They match a sentence in lower case, in which a contract's symbol reads `§abc`, a date
`@2024-04-19`, the day before the effective date `eve`, and an ISIN other than the share's own
`#nl0000000000`. In a pattern, ` ~ ` stands for a few words of no weight.
What a group named `free` holds may be any words, such as a name.
"""

import re

from adapters.notices.euronext.draft import MONEY
from adapters.notices.euronext.formula import COUNT
from adapters.notices.euronext.vocabulary import GAP, WEIGHTY_WORD
from adapters.notices.figures import MONTH, NUMBER


def _phrase(*wordings: str) -> tuple[re.Pattern[str], ...]:
    return tuple(re.compile(wording.replace(" ~ ", GAP), re.I) for wording in wordings)


_DAY = r"@(?P<day>[\d-]{10})"
_RATIO = r"(?:the |this |that )?(?:adjustment )?ratio\b"
_TIMES_RATIO = rf"(?:multiplied (?:by|with)|times) {_RATIO}"
_LOT = r"(?:lot|contract) sizes?"
_STRIKE = r"(?:(?:exercise|strike) prices?|strikes)"
_STAYS = (
    r"(?:(?:remains?|stays?) (?:unchanged|unadjusted|the same|as (?:it is|they are))|unchanged"
    r"|unaffected|not (?:be |been )?(?:adjusted|changed?|affected|amended))"
)
_NO_CHANGE = r"\bno (?:adjustments?|changes?)"
_ANY = rf"(?: (?!\(?{WEIGHTY_WORD})[^ ]++)"
_CODE = (
    r"(?!(?:will|shall|has|have|is|are|and|for|with|of|to|in|the|be|was|on|as)\b)[a-z0-9]{2,5}\b"
)
_MONTHS = rf"(?<!and )(?<!, )(?P<months>{MONTH}(?:(?:,? and |, | ?[&/] ?){MONTH})*+)"
_SESSION = r"(?:the )?(?:end|close)(?: of)?(?: the)?(?: (?:business|trading|session|day)){0,2}"
_O_CLASS = r"\(?o-? ?class(?:es)?\)?"

INTRODUCTION = _phrase(
    r"\bfollowing ~ adjust\w+",
    r"\badjust\w+ ~ (?:as follows|below)",
    r"\bthese adjustments ~ (?:apply|made|effect)",
)
LAST_SESSION = _phrase(rf"\b(?:after|at) {_SESSION} (?:on|of) {_DAY}")
RATIO_METHOD = _phrase(r"\bratio method\b")
RATIO = _phrase(rf"\bratio ?(?:[:=]|is|of)? ?(?P<ratio>{NUMBER})")
CUM_PRICE = _phrase(rf"\bcum[ -]event price ?(?:[:=]|is|of)? ?(?P<price>{MONEY}|{NUMBER})")
CLOSING_PRICE = _phrase(
    r"(?:\bcum[ -]event price ~ |\()(?:last )?(?:official )?clos(?:e|ing)\b"
    rf"(?P<free>{_ANY}{{0,24}})"
)
LOT_DIVIDED = _phrase(rf"{_LOT} ~ divided by {_RATIO}", rf"\bdivid\w+ ~ {_LOT} by {_RATIO}")
NEW_LOT = _phrase(
    rf"\b(?:adjusted|new) {_LOT}(?::| ~ (?:is|be|becomes?|of)) (?P<lot>{NUMBER})(?: shares)?"
)
LOT_STAYS = _phrase(rf"{_NO_CHANGE} ~ {_LOT}", rf"{_LOT} ~ (?:{_STAYS}|{_NO_CHANGE})")
STRIKES_MULTIPLIED = _phrase(
    rf"{_STRIKE} ~ {_TIMES_RATIO}", rf"\bmultiply\w* ~ {_STRIKE} by {_RATIO}"
)
STRIKES_STAY = _phrase(rf"{_NO_CHANGE} ~ {_STRIKE}", rf"{_STRIKE} ~ (?:{_STAYS}|{_NO_CHANGE})")
POSITIONS_MULTIPLIED = _phrase(
    rf"\bpositions? ~ multiplied by (?:a factor (?:of )?)?(?P<factor>{COUNT})",
    r"\bpositions? ~ (?P<factor>doubled)",
)
POSITIONS_STAY = _phrase(rf"{_NO_CHANGE} ~ positions", rf"\bpositions ~ {_STAYS}")
NO_EQUALISATION = _phrase(r"\bno equali[sz]ation payments?")
EQUALISATION = _phrase(r"\bequali[sz]ation (?:payments?|amounts?)")
REFERENCE_PRICES = _phrase(
    rf"(?:daily )?settlement prices? ~ {_TIMES_RATIO}"
    rf"(?: ~ (?:at|after) {_SESSION} (?:on|of) @[\d-]+)?"
)
DIVIDENDS = _phrase(
    rf"\bdividends? ~ (?:on or (?:before|prior to)|up to and including) "
    rf"(?:the effective date|{_DAY}) ~ {_TIMES_RATIO}(?: ~ {_MONTHS})?"
)
_NO_INTEREST = (
    r"(?:\bno|\bwithout|\babsence of(?: any)?|\bnot have(?: any)?) open (?:interest|positions)"
)
_NOT_ADJUSTED = (
    r"(?:\b(?:no|nothing) (?P<other>other |further |else )?"
    r"(?:contract )?(?:adjustments?|is adjusted)"
    r"|\bnot (?:be |been )?adjusted|\b(?:remains?|stays?) unchanged)"
)
NO_OPEN_INTEREST = _phrase(f"{_NO_INTEREST} ~ {_NOT_ADJUSTED}", f"{_NOT_ADJUSTED} ~ {_NO_INTEREST}")
REDESIGNATION = _phrase(
    rf"\bre-? ?designated\b(?P<free>{_ANY}{{0,20}}?) \(?#(?P<isin>\w{{12}})",
    r"\bisin ~ (?:changed?|changes|becomes?) ~ #(?P<isin>\w{12})",
    rf"\bre-? ?designated\b(?P<free>{_ANY}{{0,12}}?) (?:shares?|package)\b",
)
NEW_SYMBOL = _phrase(
    rf"\b(?:codes?|symbols?) ~ (?:changed?|changes) from §(?P<old>\w+) (?:in)?to (?P<new>{_CODE})",
    rf"§(?P<old>\w+) ~ (?:renamed(?: to| as)?|(?:changed?|changes) (?:in)?to) (?P<new>{_CODE})",
)
NEW_NAME = _phrase(
    rf"\bnames? ~ (?:changed?|changes|becomes?)\b(?P<free>{_ANY}{{0,12}})",
    rf"\b(?:all )?other (?:contract )?(?:specifications|terms|details) ~ {_STAYS}",
)
PACKAGE = _phrase(
    r"(?:\bre-? ?designated ~ )?\b(?:package|basket)"
    r"(?::| ~ (?:of|comprising|comprises|contains?):?) "
    rf"(?P<free>{COUNT} .{{1,400}}(?:#\w{{12}}|isin|shares?)\)?)"
)
PACKAGE_METHOD = _phrase(r"\bpackage (?:method|approach)", r"\b(?:edsp|value|price) ~ package")
CLOSE_OUT = _phrase(
    r"\b(?:closed out|(?:cash[ -])?settled)(?: and (?:delisted|closed))?(?: in cash)? ~ "
    r"(?:fair|theoretical|close-out) values?",
    r"\bfair value method|\bfair values ~ (?:attachment|notice|below)",
)
O_CLASS = _phrase(
    rf"(?:\b(?:if|where|when|should) ~ )?(?:adjusted |new )?{_LOT} ~ "
    r"(?:exceed\w*|above|(?:larger|greater|more) than) ~ "
    rf"standard\b(?P<lots>(?:{_ANY}| \(?{NUMBER}\)?,?){{0,30}}?) {_O_CLASS}",
    rf"{_O_CLASS}(?= ~ (?:introduced|created|listed|opened|code|symbol))",
)
O_CLASS_SYMBOL = _phrase(
    rf"(?<![§\w])(?P<new>{_CODE})(?<!contract) \(?for (?:contract )?§(?P<old>\w+)",
    rf"§(?P<old>\w+) ?(?:->|:) ?(?P<new>{_CODE})",
    rf"\b(?:code|symbol):? (?:is |will be )?(?P<new>{_CODE})",
)
WHOLE_LOT = _phrase(rf"\b(?:positions|series) ~ (?:moved|transferred) to ~ {_O_CLASS}")
ORDERS_CANCELLED = _phrase(
    rf"\borders ~ (?:cancell?ed|deleted|removed|purged)(?: ~ (?:on|of) {_DAY})?"
)
ORDERS_STAY = _phrase(r"\borders ~ not (?:be )?(?:cancell?ed|deleted|affected)")
ATTACHMENT = _phrase(r"\b(?:attachment|attached|annex|appendix)\b(?: \d\b)?")
FINAL_NOTICE = _phrase(r"\b(?:final|further|separate|additional|subsequent) notice\b")
OF_NO_EFFECT = _phrase(
    r"\b(?:can|may) (?:re-?)?(?:submit|enter|place) ~ orders",
    r"\b(?:before|prior to) the (?:start|opening|open)\b ~ on the effective date",
    rf"\bnew (?:series|expiries|maturities) ~ (?:introduced|listed) ~ "
    rf"standard {_LOT}(?: of {NUMBER})?",
    rf"{_O_CLASS} ~ (?:excess|remainder|remaining shares)",
    r"\(rounded\)",
    rf"\bpriority\b(?P<free>{_ANY}{{0,10}})",
    r"(?P<free>\blos[et]s? ~ priority)",
    r"\borders (?:\w+ ){0,3}?(?:can|may) (?:again )?be (?:re-?)?(?:submitted|entered|placed|sent)",
    rf"\b(?P<free>keeps?|retains?|maintains?) ~ standard {_LOT}",
    r"(?:\bonly ~ )?\b(?:up to and including|until) the (?:furthest|last|longest)(?: dated)? "
    r"(?:expiry|maturity)(?: month| date)? with open interest",
    r"\bmembers (?P<free>(?:will be|are) (?:informed|notified|advised))",
    r"\bpositive amounts? ~ (?P<free>received by|credited to|paid to) ~ (?:long|buyers?|holders?)",
    r"\bper long (?:contract|position)",
)
ROUNDING = _phrase(
    r"\brounded(?: off)? to (?:the nearest )?(?P<unit>whole (?:share|number)|(?:euro ?)?cent"
    rf"|(?P<places>{COUNT}) decimal(?:s| places)?)"
)
