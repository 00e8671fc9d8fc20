"""Statistics, and the `Comparison` with its summaries and verdicts."""
