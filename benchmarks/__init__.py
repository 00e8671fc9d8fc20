"""Measurements behind docs/performance.md. Run them on an otherwise idle machine."""
