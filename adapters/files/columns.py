"""The columns of each kind of file, and the other names that people give them."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from attrs import frozen

from domain.books.facts import FileKind

TableKind = FileKind | Literal["report", "series"]

STATED_COLUMNS = ("multiplier", "deliverable")
STATING = ("positions", "trades", "orders", "prices")
"""The kinds of file in which those columns belong to the name of the series."""


@frozen
class Column:
    name: str
    titles: frozenset[str]
    loose_titles: tuple[str, ...]
    """These can mean other things, so they count only where no column has one of `titles`."""


def title_key(title: object) -> str:
    """`Strike Price (EUR)` and `strike_price` are one title."""
    return _title_key(str(title))


@lru_cache(maxsize=4096)
def _title_key(title: str) -> str:
    text = unicodedata.normalize("NFKC", title)
    return re.sub(r"[\W_]", "", re.sub(r"\((EUR|USD|NOK|SEK|DKK|CHF)\)", "", text).casefold())


def _column(name: str, titles: str = "", loosely: str = "") -> Column:
    keys = frozenset(map(title_key, [name, *titles.split()]))
    return Column(name, keys, tuple(map(title_key, loosely.split())))


_SERIES = (
    _column(
        "symbol",
        "sym ticker root root_symbol option_symbol trading_symbol contract_code product_code"
        " class_symbol",
        "osi osi_symbol occ_symbol product product_id class contract instrument series code",
    ),
    _column(
        "kind",
        "instrument_type contract_type security_type sec_type product_type series_type",
        "type",
    ),
    _column(
        "put_call",
        "call_put cp pc put_or_call call_or_put option_type opt_type right cp_flag"
        " put_call_indicator call_put_flag",
    ),
    _column(
        "expiry",
        "expiry_date expiration expiration_date exp exp_date expires maturity maturity_date mat_dt",
        "contract_month expiry_month expiration_month maturity_month delivery_month mmy month",
    ),
    _column("strike", "strike_price strike_px exercise_price strk strk_px"),
    _column("version", "ver version_number version_no series_version contract_version"),
)
_HOLDER = (
    _column(
        "member",
        "member_id member_code clearing_member clearing_member_id clearing_firm mbr",
        "firm firm_id participant cm",
    ),
    _column(
        "account",
        "acct acc account_id account_no account_number account_code acct_id acct_no"
        " position_account",
        "account_name portfolio book",
    ),
    _column("sub_account", "sub_acct sub_account_id"),
)
_BUSINESS_DATE = "business_date biz_dt bus_date as_of as_of_date clearing_date cob cob_date day"
_TRADE_DATES = "timestamp transaction_date activity_date date_time"
_SIDE = _column("side", "buy_sell bs buy_or_sell direction", "action")
_QUANTITY = _column("quantity", "qty", "lots contracts volume size")
_TIME = _column("time", "trade_time order_time execution_time exec_time", "timestamp")
_CURRENCY = _column("currency", "ccy cur curr currency_code")
_SIZES = "mult lot_size contract_size contract_multiplier"
_MULTIPLIER = _column("multiplier", _SIZES, "lot trading_unit")
_DELIVERABLE = _column("deliverable", "deliverables")
# Beside a position or a trade, a `lot` may be a tax lot or a quantity.
_STATED = (_column("multiplier", _SIZES, "trading_unit"), _DELIVERABLE)
_UNDERLYING = "underlying_isin underlying_symbol underlying_ticker underlying_id underlier isin"
_POSITIONS = (
    _column("date", "position_date", f"{_BUSINESS_DATE} report_date trade_date"),
    *_SERIES,
    *_HOLDER,
    _column("long", "longs long_qty long_quantity long_position long_pos qty_long gross_long"),
    _column(
        "short", "shorts short_qty short_quantity short_position short_pos qty_short gross_short"
    ),
    _column("net", "net_qty net_quantity net_position", "quantity qty position"),
    _column("side", "long_short ls buy_sell bs direction"),
)

COLUMNS: dict[TableKind, tuple[Column, ...]] = {
    "contracts": (
        _column(
            "date",
            "listed listed_from listing_date first_trading_day",
            f"start_date effective_date {_BUSINESS_DATE} trade_date",
        ),
        *_SERIES,
        _column("venue", "", "exchange ccp clearing_house"),
        _column("underlying", "", _UNDERLYING),
        _MULTIPLIER,
        _CURRENCY,
        _DELIVERABLE,
        _column("market", "mic market_code"),
        _column("cusip"),
    ),
    "positions": (*_POSITIONS, *_STATED),
    "trades": (
        _column("date", "trade_date trd_dt", f"execution_date {_BUSINESS_DATE} {_TRADE_DATES}"),
        _column("type", "trade_type transaction_type"),
        *_SERIES,
        *_HOLDER,
        _column(
            "trade_id",
            "trade_no trade_number trade_ref trade_reference trd_id",
            "exec_id execution_id deal_id transaction_id id ref reference trade",
        ),
        _SIDE,
        _QUANTITY,
        _column("price", "px trade_price execution_price last_px", "premium"),
        _column(
            "open_close", "oc position_effect open_or_close open_close_indicator", "pos_effect"
        ),
        _TIME,
        *_STATED,
    ),
    "orders": (
        _column("date", "order_date", f"entry_date {_BUSINESS_DATE} trade_date timestamp"),
        *_SERIES,
        *_HOLDER,
        _column(
            "order_id",
            "order_no order_number order_ref order_reference ord_id",
            "cl_ord_id id ref reference order",
        ),
        _SIDE,
        _QUANTITY,
        _column("price", "px limit_price order_price", "limit premium"),
        _column("status", "order_status", "state"),
        _TIME,
        *_STATED,
    ),
    "prices": (
        _column("date", "price_date", f"{_BUSINESS_DATE} trade_date settlement_date"),
        *_SERIES,
        _column(
            "price",
            "settlement_price settle settle_price settlement daily_settlement_price dsp set_px",
            "px close closing_price close_price",
        ),
        *_STATED,
    ),
    "dividends": (
        _column("ex_date", "ex_dividend_date ex_div_date ex_day", "date"),
        _column("underlying", "", f"{_UNDERLYING} symbol ticker"),
        _column("amount", "dividend dividend_amount dividend_per_share gross_amount dps", "rate"),
        _CURRENCY,
    ),
    "report": (
        *_POSITIONS,
        _MULTIPLIER,
        _DELIVERABLE,
        _column("ccp", "clearing_house", "venue"),
    ),
}
COLUMNS["series"] = (*COLUMNS["contracts"], _column("status"), _column("whole_class"))

REQUIRED: dict[TableKind, tuple[str, ...]] = {
    "contracts": ("date", "symbol", "venue", "underlying", "multiplier", "currency"),
    "positions": ("date", "member", "account", "symbol", "long", "short"),
    "trades": ("date", "trade_id", "member", "account", "symbol", "side", "quantity", "price"),
    "orders": ("date", "order_id", "member", "account", "symbol", "side", "quantity", "price"),
    "prices": ("date", "symbol", "price"),
    "dividends": ("underlying", "ex_date", "amount", "currency"),
    "series": ("symbol",),
    "report": ("member", "account", "symbol", "long", "short"),
}
