"""Exchange holidays."""

from collections.abc import Container
from datetime import date
from functools import cache

from domain.calendar import Calendar

# Derivatives markets that keep the holidays of a cash market, or of the euro's payment system.
_SAME_AS = {
    "XEUR": "XECB",
    "XCBO": "XNYS",
    "XEUE": "XAMS",
    "XBRD": "XBRU",
    "XMON": "XPAR",
    "MFOX": "XLIS",
    "XOBD": "XOSL",
    "XDMI": "XMIL",
}
# Eurex trades on the German holidays that close Xetra, but not on these two eves.
_ALSO_CLOSED = {"XEUR": ((12, 24), (12, 31))}


def is_known_market(market: str) -> bool:
    import holidays

    return _SAME_AS.get(market, market) in holidays.list_supported_financial()


@cache
def _holidays(market: str) -> Container[date]:
    import holidays

    return holidays.financial_holidays(_SAME_AS.get(market, market))


def _is_holiday(market: str, day: date) -> bool:
    return day in _holidays(market) or (day.month, day.day) in _ALSO_CLOSED.get(market, ())


CALENDAR = Calendar(_is_holiday)
