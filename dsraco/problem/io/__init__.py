"""Offer and writing files. `reading.py` is the one way in for instances."""
