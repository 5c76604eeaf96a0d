"""Read models: SQL tables folded from events, and the queries on them."""
