"""Euronext's corporate action notices: a header, labelled clauses and an attachment of tables."""

import re

from adapters.notices.euronext import attachment, formulas, gaps
from adapters.notices.euronext.notice import MARKETS, Notice
from adapters.notices.reader import Clause, Label, Layout, Phrase, Zone, event

EVENTS = {
    "spin_off": r"spin~off|demerger",
    "rights_issue": r"rights(?! reserved)|open offer",
    "capital_return": event.CAPITAL,
    "special_dividend": event.SPECIAL,
    "reverse_split": r"reverse|consolidation",
    "split": r"split|subdivision",
    "bonus_issue": r"bonus|scrip issue|stock dividend",
    "share_offer": r"share offer|exchange offer",
    "cash_offer": r"cash offer|squeeze~out",
    "takeover": r"take~over|merger|offer",
    "delisting": r"delisting",
    "isin_change": r"isin",
    "name_change": r"name",
}

_NUMBER = r"(?<![a-z0-9])CA(?:\d{6}[a-z]{2,3}\d{0,2}|/\d{4}/\d{1,4}(?:/[a-z]{1,3})?)\b"
SHAPES = {
    "notice": _NUMBER,
    "city": "|".join(MARKETS),
    "style": r"(?:(?:weekly|daily|monthly|flex|mini|american|european|standard)(?:~style)? ){0,2}",
    "of_dividends": r"(?:single )?(?:stock )?dividend futures?",
    "of_stock": r"<style>(?:(?:single|universal) )?stock futures?",
    "of_options": r"<style>(?:(?:individual|single) )?(?:(?:equity|stock) )?options?",
    "kind": r"<dividend:of_dividends>|<stock:of_stock>|<option:of_options>|futures?",
    "note": r"(?: \((?:[a-z]|[\s-](?!\d)){1,30}\))?",
    "symbol": r"(?:(?<=\s)(?-i:[A-Z]{2,3})(?=\s(?-i:[A-Z][a-z]))|<code>)<note>",
    "symbols": r"<symbol>(?:(?:\s?[,/;&]\s?|,?\sand\s|\s(?=[a-z]{0,4}\d))<symbol>)*",
    "lot": r"(?:lot|contract) sizes?|lots?\b",
    "strike": r"(?:exercise|strike) prices?|strikes",
    "ratio": r"(?:the |this |that )?(?:adjustment )?ratio\b",
    "times": r"(?:multiplied (?:by|with)|times) <ratio>",
    "stays": r"<is>(?:(?:remains?|stays?) (?:un\w+ed|the same|as (?:it is|they are))|unchanged"
    r"|unaffected|not (?:be |been )?(?:adjusted|changed?|affected|amended))",
    "no_change": r"no (?:adjustments?|changes?)",
    "close": r"(?:the )?(?:end|close)(?: of)?(?: the)?(?: (?:business|trading|session|day)){0,2}",
    "idle": r"(?:no|without|absence of|not have)(?: any)? open (?:interest|positions)",
    "unadjusted": r"(?:no|nothing) <other:more>?(?:contract )?(?:adjustments?|is adjusted)|<stays>",
    "more": r"(?:other|further|else) ",
    "o_class": r"\(?o~class(?:es)?\)?",
    "names": r"(?:\s[^\s\0\d]++(?<!:)){0,20}",
    "news": r"<number>|not|no(?!\.)|laps\w+|instead|until",
    "doubled": "doubled",
    "open": r"to be \w+|tb[acd]\b|not yet \w+|postponed|expected|until further"
    r"|<date>,? \(?(?:expected|provisional|indicative|subject to|at the earliest|tb[acd]\b)",
    **event.PARTS,
    **formulas.SHAPES,
    **attachment.SHAPES,
}

ISINS = (
    Phrase(r"(?:new(?: isin)?(?: code)? <new_isin:isin>|<new_isin:isin> \(new\))"),
    Phrase(r"(?:(?:old|current)(?: isin)?(?: code)? )?<isin:isin>(?: \(old\))?"),
)
LABELS = (
    Label(r"issue date|date of issue", (Phrase("<issue_date:date>"),)),
    Label(
        r"(?<!the\s)effective date",
        (Phrase("<open>", Notice.undated), Phrase("<effective_date:date>")),
        zone=None,
    ),
    Label(r"(?<!the\s)(?:company(?: name)?|issuer)", then=Notice.company, zone=Zone.PROSE),
    Label(
        r"(?<!\sin\s)(?<!new\s)(?<!,\s)(?<!\()(?:old |current )?isin(?: codes?)?(?=\s?:)",
        ISINS,
        repeats=True,
    ),
    Label(r"corporate (?:action|event)(?: type)?", then=Notice.event, zone=Zone.PROSE),
    Label(r"references?", (Phrase("<notice>"),), then=Notice.reference, zone=Zone.PROSE),
    Label(r"details?|background|description", then=Notice.details, zone=Zone.PROSE),
    Label(r"conditions?", then=Notice.conditions, zone=Zone.PROSE),
    Label(
        r"(?<!following\s)(?<!contract\s)(?:contract )?adjustments?|(?:outstanding |open )?orders",
        then=Notice.section,
    ),
    Label(r"(?<!the\s)(?:<kind>)", then=Notice.section),
)

CLAUSES = (
    *(Phrase(template, Notice.formula, zone=Zone.TERMS) for template in formulas.FORMULAS),
    Phrase(attachment.HEADER, Notice.table, zone=Zone.TERMS),
    Phrase(r"(?:attachment|annex|appendix) to ... <number:notice>", zone=Zone.TERMS),
    Phrase(r"ratio method", says={"method": "ratio"}, zone=Zone.TERMS),
    Clause(r"ratio (?:=|is|of)? <factor:number>", Notice.ratio, zone=Zone.TERMS),
    Phrase(r"cum~event price (?:=|is|of)? <cum_price:amount>", zone=Zone.TERMS),
    Clause(r"settlement prices? ... <times>(?: ... <close> (?:on|of) <date>)?", Notice.futures),
    Clause(r"orders ... not (?:be )?(?:cancell?ed|deleted|affected)", Notice.orders),
    Clause(
        r"orders ... (?:cancell?ed|deleted|removed|purged)(?: ... (?:on|of) <last_session:date>)?",
        Notice.orders,
    ),
    Phrase(r"(?:after|at) <close> (?:on|of) <last_session:date>"),
    Phrase(r"(?:cum~event price ... |\()(?:last )?(?:official )?clos(?:e|ing)<names>"),
    Clause(
        r"(?:(?:if|where|when|should) ... )?<lot> ... (?:exceed\w*|above|\w+ than) ... standard"
        r"<lots:lots><o_class>",
        Notice.o_classes,
    ),
    Clause(r"(?:code|symbol) <is><new:code>(?<!\bcode)(?= ?[.,)\n])", Notice.o_class),
    Clause(
        r"<new:code> \(?for (?:contract )?<old:code>|<old:code> <arrow> <new:code>", Notice.o_class
    ),
    Clause(
        r"(?:positions|series) <is>(?:moved|transferred) to ... <o_class>", says={"whole_lot": True}
    ),
    Clause(r"<idle> ... (?:<unadjusted>)|(?:<unadjusted>) ... <idle>", Notice.idle),
    Clause(
        r"<lot> ... divided by <ratio>|(?:adjusted by )?dividing ... <lot> by <ratio>", Notice.lots
    ),
    Clause(r"(?:adjusted|new) <lot> (?:<is>|becomes? |of )<size:number>", Notice.new_lot),
    Clause(r"<strike> ... <times>|multiply\w* ... <strike> by <ratio>", Notice.strikes),
    Clause(
        r"positions? <is>(?:multiplied by (?:a factor (?:of )?)?<factor:count>|<twice:doubled>)",
        Notice.positions,
    ),
    Clause(r"<no_change> ... <lot>|<lot> (?:<stays>|<no_change>)", Notice.remark("lot_stays")),
    Clause(
        r"<no_change> ... <strike>|<strike> (?:<stays>|<no_change>)", Notice.remark("strikes_stay")
    ),
    Clause(r"<no_change> ... positions|positions <stays>", says={"position_factor": 1}),
    Clause(
        r"(?:equali[sz]ation payments? )?no equali[sz]ation payments?", says={"equalise": False}
    ),
    Clause(r"equali[sz]ation (?:payments?|amounts?) ?:?", says={"equalise": True}),
    Clause(
        r"dividends? ... (?:on or (?:before|prior to)|up to and including) "
        r"(?:the effective date|<effective_date:date>) ... <times>(?:<reach><maturities:months>)?",
        Notice.dividends,
    ),
    Clause(rf"(?:re~designated ... )?{event.PACKAGE}", Notice.package),
    Phrase(r"package (?:method|approach)", says={"method": "package"}),
    Clause(r"re~designated<names>(?: \(?(?:isin )?<new_isin:isin>)?", Notice.redesignated),
    Clause(r"isin ... (?:changed?|changes|becomes?) ... <new_isin:isin>"),
    Clause(
        r"(?:codes?|symbols?) <is>change[sd]? from <old:code> (?:in)?to <new:code>"
        r"|<old:code> <is>(?:renamed(?: to| as)?|change[sd]? (?:in)?to) <new:code>",
        Notice.rename,
    ),
    Clause(
        r"(?:closed out|(?:cash~)?settled)(?: and (?:delisted|closed))?(?: in cash)? ... "
        r"(?:fair|theoretical|close-out) values?|fair value method",
        says={"method": "close_out"},
    ),
    Clause(
        r"rounded(?: off)? to (?:the nearest )?(?:whole \w+|(?:euro )?cent"
        r"|<places:count> decimal\w*)",
        Notice.rounding,
    ),
    Phrase(r"attachment|attached|annex|appendix", Notice.remark("attachment")),
)
SHAPES |= {"lots": r"[^\0\n]{0,160}?", "reach": r"(?>(?:(?!<month>)[^\0\n]){1,160})"}

USUAL = (
    r"(?:codes?|symbols?|isin) <stays>",
    r"only be adjusted (?:insofar as|if) the (?:entitlement|rights?) (?:has|have) (?:a )?positive",
    r"names? <is>(?:change[sd]?|becomes?)<names>",
    r"(?:all )?other (?:contract )?(?:specifications|terms|details) <stays>",
    r"new (?:series|expiries|maturities) ... standard <lot>(?: of <number>)?",
    r"(?:keeps?|retains?|maintains?) ... standard <lot>",
    r"(?:only ... )?(?:up to and including|until) the (?:furthest|last|longest)(?: dated)? "
    r"(?:expiry|maturity)(?: month| date)? with open interest",
    r"per long (?:contract|position)|positive amounts? ... long|\(rounded\)",
)
HEADINGS = (
    Phrase(
        r"(?:<lot>|<strike>|positions|ratio|variation margin|new contracts?|re~designation|package"
        r"|(?:daily )?settlement prices?|underlying|cum~event price|(?:trading|contract) codes?"
        r"|edsp|delivery)\s?:|contracts?\s?:",
        zone=Zone.TERMS,
    ),
    Phrase(
        r"(?:this notice is issued )?pursuant to|for (?:further|more) information|disclaimer"
        r"|the present notice|this (?:notice|publication) is (?:only |solely )?(?:provided )?for",
        Notice.remark("closing"),
        zone=Zone.MARGIN,
    ),
)

_LATEX = re.compile(r"\\(?:text\w{0,2}|math\w{2,4}|[dt]?frac|left|right|[,;! ])|[{}]|\$\$", re.I)
_BARE_LABEL = re.compile(
    r"^((?i:company|isin|corporate action|reference|details|contracts)(?=\t)"
    r"|(?:Company|ISIN|Corporate action|Details|Adjustments)$)"
)


def _mend(line: str) -> str:
    """LaTeX goes, and a label that has a cell or a line to itself gets its colon."""
    line = _LATEX.sub(" ", re.sub(r"(?i)\\(?:times|cdot)", " x ", line))
    return _BARE_LABEL.sub(r"\1:", line)


LAYOUT = Layout(
    "EURONEXT",
    # Other venues name Euronext too, as the home market of a share.
    marks=rf"{_NUMBER}|\A(?!.*eurex)(?:.*cum event price"
    r"|(?=.*(?:euronext|liffe)).*corporate action notice)",
    furniture=r"(?<!to )\bcorporate action notice\b(?![.,;:])|\| ?\d{1,2}\b",
    mend=_mend,
    labels=LABELS,
    phrases=(*CLAUSES, *map(Clause, USUAL), *HEADINGS),
    events=EVENTS,
    shapes=SHAPES,
    sheet=Notice,
    then=(formulas.read, attachment.read, gaps.check),
    unread="not_understood",
)
recognises, read = LAYOUT.recognises, LAYOUT.read
