"""Which words leave a clause's meaning as it is, and which may change it."""

import re

from adapters.notices.figures import MONTH_NAME


def _listed(text: str) -> frozenset[str]:
    return frozenset(text.split())


WEIGHTY = _listed(
    """
    no not never neither nor none cannot without except excepted excepting exception excluding
    excluded exempt unless only solely if provided providing subject condition conditional
    whether otherwise other others apart save but however although whereas until while once
    where should might could would unchanged unadjusted unaffected instead rather than
    twice half double doubled halved inverse reciprocal square squared plus minus less more
    above under over exceeding between before earlier later pending provisional provisionally
    temporarily partly partially some certain either first nearest furthest front odd
    call calls put puts long short weekly daily quarterly monthly american european flex mini
    multiplied multiply divided divide reduced increased decreased lowered raised added deducted
    subtracted rounded truncated cancelled canceled suspended delisted closed settled exercised
    expire expired expires moved transferred converted replaced renamed changed changes postponed
    withdrawn extended split redesignated waived reinstated restored cash percent zero
    indicative approximate approximately estimated expected tentative preliminary optional
    optionally possibly probably request next previous physical selected
    specific particular
    one two three four five six seven eight nine ten hundred thousand
    """
)
"""Each must be accounted for by a clause that is understood."""

PLAIN = _listed(
    """
    a an the this that these those such its it their they them there each every all any both and
    or of to in on at by for from with as per into via through after upon also so thus hence
    then therefore accordingly consequently hereby herewith respectively automatically here
    below is are be been being was were will shall has have had can do does get gets go goes
    take takes make makes made given give gives since because due result results resulting
    consequence following follows follow see please note find found refer order purpose purposes
    means way use used using apply applies applied applicable application accordance according
    line shown show shows listed list lists set sets out stated specified detailed indicated
    displayed presented included published communicated announced available attached provide
    contained attachment annex appendix table tables notice notices corporate action actions
    final further additional separate subsequent euronext exchange market markets derivatives
    clearing member members website policy company contract contracts class classes series
    option options future futures single stock individual equity dividend dividends ordinary
    share shares underlying isin code codes symbol symbols trading traded trade trades session
    sessions day days date effective ex business close end start opening open outstanding
    existing current new old adjusted adjustment adjustments adjust ratio method lot lots size
    sizes standard exercise strike strikes price prices position positions interest orders book
    quotes resting settlement reference variation margin calculation calculations calculate
    calculated generate generated obtain obtained determine determined determining determination
    form forms serve serves produce yield arrive basis based edsp life time lifetime maturity
    maturities expiry expiries month months equalisation equalization payment payments amount
    amounts rounding difference differences neutralised neutralized neutralise compensated
    compensate offset paid caused arising cum event official closing value values relevant
    respective concerned affected mentioned named related relating respect regarding regard
    corresponding held holding holder holders number effect place now still again which case
    introduced created opened onwards onward course designation re package fair theoretical name
    eve own currently required necessary lose loses lost last when calculating giving nyse liffe
    nv applying reflect reflects compensates exceeds exceed consisting consists comprising
    change specifications terms details remain remains stay stays keep become becomes became
    receive receives derive derived establish established compute computed process processed
    implemented performed carried effected done entered submitted placed reported annexed
    enclosed issued issue column columns overview schedule amended modified revised updated
    needed need needs considering absence account reason reasons view fact present moment system
    platform optiq central including record offsetting compensation equal equals same morning
    evening today nasdaq bors børs oslo amsterdam brussels lisbon milan paris london exposure
    economic preserve reflecting resulted whole decimal decimals lch plc sa asa
    """
)

WEIGHTY_WORD = (
    rf"(?:(?:{'|'.join(sorted(WEIGHTY))})\b|{MONTH_NAME}(?:\b|\d)|[\d#%€$£]|\w+n't\b"
    r"|[a-z]{1,4}\d|last (?:expir|matur|month)|when\b(?! (?:determining|calculating)))"
)
GAP = rf"[,:]?(?: (?!\(?{WEIGHTY_WORD})[^ ]++){{0,24}}? "
"""A few words of no weight between two key phrases."""
_WEIGHT = re.compile(rf"(?<![\w§@-]){WEIGHTY_WORD}")


def is_unfinished(text: str) -> bool:
    return bool(re.search(r"(?<!-)\b(?:the|an|of|to|in|on|by|for|with|and|or|be|isin)$", text))


def narrows(word: str, text: str) -> bool:
    """Whether the word stands in brackets, after `for`, or before what is adjusted."""
    things = r"series|contracts|options|futures|positions|orders|expir\w+|matur\w+|strikes?|lots?"
    return bool(re.search(rf"\({word}\)|\b(?:for|upon) {word}\b|\b{word} (?:{things})\b", text))


def lists_a_stranger(text: str) -> bool:
    """Whether a list of contracts has a member that the header lacks."""
    beside = re.findall(r"(?<![\w§])(\w{2,4})(?:,| and) §|§\w+(?:,| and) (\w{2,4})\b", text)
    return any(strange_words(before or after) for before, after in beside)


def has_weight(text: str) -> bool:
    return bool(_WEIGHT.search(re.sub(r"(?<=[a-z])-(?=[a-z])", " ", text)))


def strange_words(text: str) -> set[str]:
    return set(re.findall(r"(?<![\w§@#])[^\W\d_]{2,}\b", text)) - PLAIN - WEIGHTY
