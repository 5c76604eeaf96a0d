"""Indexes whose options settle in cash. A contracts file does not tell them from shares."""

_TICKERS = {
    "OCC": "DJX MRUT MXEA MXEF NDX NDXP NQX OEX RUI RUT RUTW SPX SPXW VIX VIXW XEO XND XSP",
    "NSE": "BANKNIFTY FINNIFTY MIDCPNIFTY NIFTY NIFTYNXT50",
    "ASX": "XJO",
}
_EUROPEAN = {
    "AEX": "NL0000000107",
    "BEL 20": "BE0389555039",
    "CAC 40": "FR0003500008",
    "DAX": "DE0008469008",
    "EURO STOXX 50": "EU0009658145",
    "SMI": "CH0009980894",
    "STOXX Europe 600": "EU0009658202",
}


def is_index(venue: str, asset: str) -> bool:
    return asset in _TICKERS.get(venue, "").split() or asset in _EUROPEAN.values()
