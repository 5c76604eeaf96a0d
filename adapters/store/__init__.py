"""The ledger's database: its hash-chained log of events, and the projections beside it."""
