"""Exchange holidays."""

from collections.abc import Container
from datetime import date
from functools import cache

from domain.calendar import Calendar

# Derivatives markets that keep the holidays of a cash market.
_SAME_AS = {
    "XEUR": "XETR",
    "XCBO": "XNYS",
    "XEUE": "XAMS",
    "XBRD": "XBRU",
    "XMON": "XPAR",
    "MFOX": "XLIS",
    "XOBD": "XOSL",
    "XDMI": "XMIL",
}


def is_known_market(market: str) -> bool:
    import holidays

    return _SAME_AS.get(market, market) in holidays.list_supported_financial()


@cache
def _holidays(market: str) -> Container[date]:
    import holidays

    return holidays.financial_holidays(_SAME_AS.get(market, market))


CALENDAR = Calendar(lambda market, day: day in _holidays(market))
