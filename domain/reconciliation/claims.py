"""Which differences a what-if accounts for, to the contract."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from domain.books.account import FLAT
from domain.numbers import plain
from domain.reconciliation.names import Held, Key, shown
from domain.reconciliation.sides import Part, Sides
from domain.reconciliation.what_ifs import Family, WhatIf
from domain.series import SeriesTerms


class Claim(NamedTuple):
    """These positions of ours would be those of the CCP."""

    family: Family
    ours: list[Part]
    theirs: list[Part]


def explain(
    sides: Sides,
    concerned: set[Key],
    suspects: Iterable[WhatIf],
    predictions: Callable[[WhatIf], Iterable[Held]],
) -> Iterator[tuple[WhatIf, list[Claim]]]:
    """The what-if that explains most goes first. The caller takes each off the sides."""
    tried = []
    for what_if in suspects:
        for predicted in predictions(what_if) if what_if.families else ():
            if claims := _claims(sides, what_if, predicted):
                if not (left := concerned - _keys(claims)):
                    yield what_if, claims
                    return
                tried.append((len(left), what_if, predicted))
    for _, what_if, predicted in sorted(tried, key=itemgetter(0)):
        if claims := _claims(sides, what_if, predicted):
            yield what_if, claims


def _keys(claims: Iterable[Claim]) -> set[Key]:
    return {key for _, ours, theirs in claims for key, _ in ours + theirs}


def _claims(sides: Sides, what_if: WhatIf, predicted: Held) -> list[Claim]:
    held, stated, differing, fits = sides.held, sides.stated, sides.differing, what_if.naming
    expected = fits.by_key(predicted)
    reproduced = {key for key, _ in expected.items() & sides.theirs.items() if fits[stated[key]]}
    # What is reproduced on neither side: rows that the what-if lacks, and those that it gets wrong.
    stray, wrong = sides.theirs.keys() - expected.keys(), expected.keys() - reproduced
    families = dict.fromkeys(map(what_if.families.get, chain(held, predicted)))
    claims, agreed = [], False
    for family in filter(None, families):
        ours = [(key, held[series]) for series, key in family.ours if series in held]
        theirs = [(key, predicted[series]) for series, key in family.theirs if series in predicted]
        our_keys, their_keys = dict(ours), dict(theirs)
        if not (wrong.isdisjoint(their_keys) and stray.isdisjoint(our_keys)):
            continue
        if sides.explained and any(series in sides.explained for series, _ in family.ours):
            continue
        if family.shows_in_terms_only and all(sides.naming[stated[key]] for key in their_keys):
            continue
        if not (differing.issuperset(our_keys) and differing.issuperset(their_keys)):
            if our_keys.keys() == their_keys.keys() and differing.isdisjoint(our_keys):
                continue
            agreed = True
        claims.append(Claim(family, ours, theirs))
    return _without_coincidences(claims, differing) if agreed else claims


def _without_coincidences(claims: list[Claim], differing: set[Key]) -> list[Claim]:
    """A new strike may be another series' old one, and hold as many contracts by chance.

    A row on which both sides agree is drawn in only if both its halves are accounted for.
    """
    while True:
        ours = {key for claim in claims for key, _ in claim.ours}
        theirs = {key for claim in claims for key, _ in claim.theirs}
        halved = (ours ^ theirs) - differing
        if not halved:
            return claims
        claims = [claim for claim in claims if halved.isdisjoint(_keys([claim]))]


def leading(claim: Claim, differing: set[Key]) -> tuple[Part, Part]:
    """The rows that the break shows: on each side, the first that differs."""
    _, ours, theirs = claim
    if len(ours) == len(theirs) == 1:
        return ours[0], theirs[0]
    if differing.isdisjoint(dict(ours + theirs)):
        differing = set(dict(ours + theirs))
    our_lead = min((part for part in ours if part[0] in differing), default=None)
    their_lead = min((part for part in theirs if part[0] in differing), default=None)
    key = min(part for part in (our_lead, their_lead) if part)[0]
    return our_lead or (key, FLAT), their_lead or (key, FLAT)


def wording(what_if: WhatIf, claim: Claim) -> str:
    family, ours, theirs = claim
    our_terms = {key: what_if.ours[series] for series, key in family.ours}
    their_terms = {key: what_if.naming.terms[series] for series, key in family.theirs}
    premise = what_if.premise.wording
    if len(ours) == len(theirs) == 1:
        before, after = our_terms[ours[0][0]], their_terms[theirs[0][0]]
        change = "".join(f", {one}" for one in _changes(before, after, family.factor))
        return f"{premise}, our {before.name} would be the CCP's {after.name}{change}"
    if not theirs:
        return f"{premise}, our {_listed(ours, our_terms)} would be gone, as at the CCP"
    if not ours:
        return f"{premise}, we would have the CCP's {_listed(theirs, their_terms)}"
    return (
        f"{premise}, our {_listed(ours, our_terms)} would be the CCP's "
        f"{_listed(theirs, their_terms)}"
    )


def _changes(before: SeriesTerms, after: SeriesTerms, factor: Fraction) -> Iterator[str]:
    if factor != 1:
        yield f"contracts ÷ {1 / factor}" if factor.numerator == 1 else f"contracts × {factor}"
    if before.multiplier != after.multiplier:
        yield f"multiplier {plain(after.multiplier)}"
    elif not before.deliverable.same_as(after.deliverable):
        yield f"delivering {after.deliverable}"


def _listed(parts: Sequence[Part], terms: dict[Key, SeriesTerms]) -> str:
    return " and ".join(f"{terms[key].name} ({shown(position)})" for key, position in sorted(parts))
