"""Which differences a scenario accounts for, to the contract."""

from collections.abc import Iterable
from itertools import chain

from attrs import frozen

from domain.positions.accounts import FLAT
from domain.reconciliation.activity import Activity
from domain.reconciliation.names import Held, Key
from domain.reconciliation.scenarios import Family, Scenario
from domain.reconciliation.sides import Part, Sides


@frozen
class Claim:
    """These positions of ours would be those of the CCP."""

    family: Family
    ours: list[Part]
    theirs: list[Part]


def has_our_names(sides: Sides, concerned: set[Key]) -> bool:
    """Whether the two sides differ in nothing but quantities."""
    is_on_both = concerned <= sides.ours.keys() and concerned <= sides.theirs.keys()
    return is_on_both and all(sides.naming[sides.stated[key]] for key in concerned)


def is_ruled_out(sides: Sides, scenario: Scenario, activity: Activity, same_names: bool) -> bool:
    """The CCP has all that we hold under our names, and nothing else under the scenario's.

    Then a prediction could be claimed only by chance, and none need be worked out.
    """
    ours = map(sides.naming.key.get, sides.held.keys() & scenario.ours.keys())
    is_as_ours = (same_names and scenario.shows_without_quantities) or (
        scenario.keys.isdisjoint(sides.theirs) and all(map(sides.theirs.__contains__, ours))
    )
    return is_as_ours and sides.account not in activity.dealings


def one_for_one(
    sides: Sides, concerned: set[Key], scenario: Scenario, predicted: Held
) -> list[Family]:
    """The quick way, for the morning after: each position has become one other, and none is left.

    Empty if it is not as simple as that.
    """
    changed, differing, held = scenario.families, sides.differing, sides.held
    moved = held.keys() & changed.keys()
    if moved != predicted.keys() & changed.keys() or not moved <= scenario.one_for_one:
        return []
    families, our_keys, their_keys = [], set(), set()
    theirs, stated, fits = sides.theirs, sides.stated, scenario.naming
    for series in moved:
        family = changed[series]
        _, our_key, their_key = family.lead
        if theirs.get(their_key) != predicted[series] or not fits[stated[their_key]]:
            return []
        if family.shows_in_terms_only and predicted[series] != held[series]:
            return []
        if our_key != their_key or our_key in differing:
            families.append(family)
            our_keys.add(our_key)
            their_keys.add(their_key)
    is_whole = (
        concerned <= our_keys | their_keys
        and theirs.keys().isdisjoint(our_keys - their_keys)
        and sides.ours.keys().isdisjoint(their_keys - our_keys)
    )
    return families if is_whole else []


def keys_in(claims: Iterable[Claim]) -> set[Key]:
    return {key for claim in claims for key, _ in claim.ours + claim.theirs}


def claims_of(sides: Sides, scenario: Scenario, predicted: Held) -> list[Claim]:
    held, stated, differing, fits = sides.held, sides.stated, sides.differing, scenario.naming
    expected = fits.by_key(predicted)
    reproduced = {key for key, _ in expected.items() & sides.theirs.items() if fits[stated[key]]}
    stray, wrong = sides.theirs.keys() - expected.keys(), expected.keys() - reproduced
    families = dict.fromkeys(map(scenario.families.get, chain(held, predicted)))
    claims, agreed = [], False
    for family in filter(None, families):
        ours = [(key, held[series]) for series, key in family.ours if series in held]
        theirs = [(key, predicted[series]) for series, key in family.theirs if series in predicted]
        our_keys, their_keys = dict(ours), dict(theirs)
        if not ((ours or theirs) and wrong.isdisjoint(their_keys) and stray.isdisjoint(our_keys)):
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
        claims = [claim for claim in claims if halved.isdisjoint(keys_in([claim]))]


def leading(claim: Claim, differing: set[Key]) -> tuple[Part, Part]:
    """The rows that the break shows: on each side, the first that differs."""
    ours, theirs = claim.ours, claim.theirs
    if len(ours) == len(theirs) == 1:
        return ours[0], theirs[0]
    if differing.isdisjoint(dict(ours + theirs)):
        differing = set(dict(ours + theirs))
    our_lead = min((part for part in ours if part[0] in differing), default=None)
    their_lead = min((part for part in theirs if part[0] in differing), default=None)
    key = min(part for part in (our_lead, their_lead) if part)[0]
    return our_lead or (key, FLAT), their_lead or (key, FLAT)
