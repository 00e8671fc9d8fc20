"""DSRACO+, our extension. It is not part of the paper; start with `search.py`."""
