"""The solver. Start with `paper.py`, which is Algorithm 1; docs/algorithm.md maps the rest."""
