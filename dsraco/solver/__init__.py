"""The solver. Read `plain.py` first, and then `run.py`; docs/architecture.md maps the rest."""
