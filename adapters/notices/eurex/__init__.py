"""Eurex's pages on a corporate action: a title, a narrative, and the adjustment's results."""

import re

from adapters.notices.eurex import page
from adapters.notices.eurex.page import Page
from adapters.notices.reader import Clause, Layout, Phrase, Zone, event

EVENTS = {
    "spin_off": r"spin~off|demerger|split~off",
    "cash_offer": r"cash (?:takeover|offer|merger)|squeeze~out",
    "share_offer": r"merger|take~over|(?:exchange|share|tender) offer",
    "rights_issue": r"rights?~(?:issue|offer\w*)|subscription (?:right|price)s?|capital increase",
    "special_dividend": rf"{event.SPECIAL}|special (?:and|&)",
    "capital_return": event.CAPITAL,
    "reverse_split": r"reverse (?:stock |share )?~split|consolidation",
    "bonus_issue": r"bonus|(?:stock|scrip) dividend|scrip issue",
    "split": r"(?:stock|share)?split",
    "distribution": r"distribution",
    "delisting": r"delisting",
    "isin_change": r"isin~change|changes? (?:of|in) (?:the )?(?:\w+ (?:and|&) )?isin|new isin"
    r"|isin (?:and|&) name~change",
    "name_change": r"name~change|change of name",
}

SHAPES = {
    "code": r"(?![a-z\d]{5})<any_code>",
    "codes": r"<code>(?:(?:\s?[,/;&]\s?|,?\sand\s)<code>|(?<=\d)"
    r"(?:[,/]\d\b(?![.,]\d\d))+){0,40}",
    "products": r"<codes>(?: \(?<version> <digits>\)? (?:[/,&]|and) <codes>)?",
    "name": r"(?:(?!<date>|xeur)[^:\0]){2,80}?",
    "paid": r"(?:record|pay\w+|paid|until|period|value date|meeting)\b[^\n]{0,40}?",
    "months": r"<month>(?:\s?[/,]\s?(?:<month>|\d\d\b(?![.,]\d)))*",
    "event": "|".join(EVENTS.values()),
    "digits": r"\d\d?(?![\w.,]?\d)",
    "size": r"(?:(?:contracts?|lot)~)?sizes?|trading units?",
    "lepo": r"lepos?",
    "version": r"(?:version(?: number| no\.)?|v(?=\d))",
    "trailing": r"(?: \(?(?:new )?<version> <new_version:digits>\)?(?! (?:<size> )?<number>"
    r"| <arrow>))?",
    "decimal": r"(?=\d+[.,]\d)<number>",
    "narrow": r"<month>|version|<lepo>|calls?|puts?|\d+|except|but|if|unless",
    "side": r"calls?|puts?|[cp]\b",
    "words": r"(?:[^\0\n]|\n(?=\()){0,160}?",
    "none": r"(?:no|zero|0|without|missing|(?:a |the )?(?:lack|absence) of)(?: any)? "
    r"<interest>|<interest> (?:is|of|was|=) (?:0|zero)",
    "interest": r"open~(?:int\w+|positions?)|oi",
    "unadjusted": r"no (?:\w+\s)?adjustments?|not (?:be |been )?adjusted|unadjusted",
    "column": r"(?:(?:produ[ck]t|contract)~(?:codes?|ids?|isin)|isin|of|the|underlying|instrument"
    r"|product|name|old|new|current|code|id|[-/()])",
    "on": r"(?:(?:is|will be|was|on|from|as of|as from|\(?ex~da(?:te|y)\)?|the) ){0,3}",
    **event.PARTS,
}

RESULTS = (
    Phrase(
        r"<product:code> <month:month> <at:number> (?:<version>? <old_version:digits> )?"
        r"<side:side> (?:<version> <old_version:digits> )?=? <amount:signed>",
        Page.payment,
    ),
    Phrase(
        r"<product:code> <side:side> <month:month> <at:number> =? <amount:signed>", Page.payment
    ),
    Phrase(
        r"<old:number>\s<old_version:digits> <arrow> <new:number>\s<new_version:digits>",
        Page.strike,
    ),
    Phrase(
        r"r~fa[ck]tor(?: \(r\))?(?: (?:for )?\(?<named:codes>\)?)? (?:=|is|of|amounts to)? "
        r"<factor:signed>",
        Page.factor,
    ),
    Phrase(
        r"(?:clos(?:ing|e)|cum)~(?:auction )?price(?:(?:<date>|(?!price)[^\0]){0,90}?[\s:])??"
        r"(?!<date>|\d+\s(?!clos|<currency>)[a-z][^\0\n:]{0,40}:)<price:amount>",
        Page.closing_price,
    ),
    Phrase(
        r"(?:<version> <old_version:digits> <arrow> (?:<version> )?<new_version:digits> )?"
        r"(?<!version\s)<old:number>(?:\.\s?| )(?:shares |<currency> )?"
        r"(?:\(?<version> <old_version:digits>\)? )?<arrow> "
        r"(?:(?:<version> <new_version:digits>|(?!<month>)[a-z]{3,}+|[(),]) ){0,7}"
        r"<new:number><trailing>",
        Page.pair,
    ),
    Phrase(r"size of ... in (?:the )?basket <product:code> <shares:number>", Page.basket_shares),
    Phrase(
        r"<size>(?>(?: (?:for|of|is|the|options?|futures?|<lepo>|<version> <digits>|<codes>"
        r"|<arrow>(?= <decimal>)"
        r"|[()=-]))*) <new:number>(?! <arrow>)<trailing>",
        Page.size,
    ),
    Phrase(r"(?:<code>|<version> <digits>) (?:<arrow> )?(?=\d+[.,]\d{4}\b)<new:number>", Page.size),
    Phrase(r"<months> (?:f )?=? (?:<old:decimal>\s)?(?:<arrow> )?<new:decimal>", Page.price),
)
SHAPES |= {"columns": r"(?>(?:<column> ){3,40})", "isins": r"<isin>(?: <isin>){1,3}"}

IDLE = (
    r"<subject:codes> -? (?:there <is>)?(?:<unadjusted>)(?: <is>(?:made|needed|required))?,? "
    r"(?:due to|because|since|as|\() ... <none>",
    r"<unadjusted>(?<!ed)<subject:words>(?:\b(?:due|because|since|as)|[(,-](?= <none>)) ... <none>",
    r"<none>(?: (?:in|for)\s<subject:words>),? (?:there <is>)?<unadjusted>",
    r"(?:(?:futures?|options?)\s(?:contracts?\s)?on\s[^\0\n(]{1,60}\()?<subject:codes>\)? <is>"
    r"<unadjusted> ... <none>",
    r"trading in <subject:words> <is>(?:terminated|discontinued) ... <none>",
    r"no adjustments? (?:(?:in|to|of|for|the|futures?|options?|contracts?) )+<subject:codes>"
    r"(?= ?[.\n\0(]|$)|<subject:codes> [-(]? <none>(?! in| for)",
    r"<none> (?:in|for) (?:the )?(?:futures? |options? )?<subject:codes>(?! <month>)",
)
USUAL = (
    r"(?:standard <size>|<size> (?:for|of) the new)<words> <is>set to <number>",
    r"standard <size> <is>change[sd]? from <number> ... to <number>",
    r"new\s(?:(?!isin)[^\0\n]){0,100}?(?:will be|is|are) (?:introduced|listed)(?:\s(?!and"
    r"|but)[^\s\0]+)*",
    r"(?:exerci[sc]e|strike|settlement) prices? ... <is>multiplied (?:by|with) the r~factor",
    r"<size> ... <is>divided by the r~factor",
    r"version(?: numbers?)? ... <is>(?:increased|raised|incremented) by (?:1|one)",
    r"(?:orders|quotes) ... <is>(?:deleted|cancell?ed)",
    r"and (?:the )?<version> 0",
    r"<size> ... <is>rounded to (?:whole shares|the nearest (?:integer|whole \w+))",
    r"(?:maturities|expiries|series) <none> <is><unadjusted>",
    r"(?:as of <date> )?(?:underlying )?basket price of <code> ... follows [\d.,/()+x*\s]+"
    r"(?:(?:<code> price|[\d.,/()+x*])\s?)+",
)
PHRASES = (
    *(Phrase(template, Page.idle) for template in IDLE),
    Clause(
        r"(?:trading in <subject:words>|<subject:codes>\)?) <is>(?:terminated|discontinued"
        r"|delisted)",
        Page.restated,
    ),
    Clause(event.PACKAGE, Page.package),
    *(Phrase(row.template, row.then, zone=Zone.TERMS) for row in RESULTS),
    Phrase(r"<columns:columns>(?= <code>[^\0\n]{0,120}?<isins>)", Page.isin_columns),
    Phrase(r"<product:code>(?: /? <renamed:code>)? ... <isins:isins>", Page.isin_row),
    Phrase(r"(?:from )?<isin:isin> (?:<arrow>|to) <new_isin:isin>"),
    Phrase(r"(?<!product[ -])(?:new (?:underlying~)?isin|isin new) <is>\(?<new_isin:isin>"),
    Phrase(
        r"(?<!product[ -])(?:old (?:underlying~)?isin|isin old"
        r"|(?<!\()isin(?=\s?:)) <is>\(?<isin:isin>"
    ),
    Clause(
        r"(?:product|contract) (?:code|id) ... from <product:code> to <renamed:code>", Page.rename
    ),
    Clause(
        r"(?:isins?|underlying|reference data) ... (?:will|shall) <is>(?:replaced|changed?)"
        r"|contracts <is>moved? to(?=[^\n]{0,60}share)",
        Page.restated,
    ),
    Phrase(r"booked out (?:effective|on) <date>"),
    Phrase(r"<is>closed out on <day:date>", Page.effective),
    Phrase(r"last cum~(?:trading )?da(?:y|te) <on><last_session:date>"),
    Phrase(
        r"(?:ex(?:~(?:date|day|dividend|rights?)){0,2}|effective(?: da(?:te|y))?|with effect) "
        r"<on><day:date>",
        Page.effective,
    ),
    Clause(r"<is>(?:settled|closed out) ... fair values?", says={"method": "close_out"}),
    *map(Clause, USUAL),
    Phrase(
        r"(?:(?:exchange|conversion|fx|reference)~rate|<currency>/<currency>|dividend|vwap|ratio"
        r"|(?:value|price) of (?:the |one )?(?:\w+\s)?rights?|subscription price)"
        r"(?:\s(?:<date>|(?!<size>)[a-z/()]+)){0,8}?\s?[:=] <amount>(?::<number>)?"
    ),
    Phrase(r"corrected (?:strikes|series)"),
    Phrase(r"market status|further information|contact\s?:", Page.footer, zone=Zone.MARGIN),
)

_GERMAN = {"mrz": "Mar", "mai": "May", "okt": "Oct", "dez": "Dec"}


def _mend(line: str) -> str:
    months = rf"(?i)\b(?:{'|'.join(_GERMAN)})(?= ?\d\d)"
    return re.sub(months, lambda month: _GERMAN[month[0].lower()], line)


LAYOUT = Layout(
    "EUREX",
    # Another venue's notice may name Eurex in passing, but not at its head.
    marks=r"\br ?-? ?factor\b|\bxeur\b|\badjustment result|\beurex deutschland|\A.{0,300}\beurex\b",
    heading=page.HEADING,
    mend=_mend,
    phrases=PHRASES,
    events=EVENTS,
    shapes=SHAPES,
    month_first=None,
    decimal_comma=True,
    sheet=Page,
)
recognises, read = LAYOUT.recognises, LAYOUT.read
