"""Everything that the ledger records, one module to an aggregate."""
