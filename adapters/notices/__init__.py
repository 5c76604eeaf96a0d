"""Notices, from the bytes of a file to terms and findings."""
