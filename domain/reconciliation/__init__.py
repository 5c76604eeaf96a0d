"""Comparing our positions with the clearing house's (the CCP's), and saying why they differ."""
