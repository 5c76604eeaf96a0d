"""Exdate."""
