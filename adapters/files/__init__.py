"""Data files as people save them, and rows as people want them."""
