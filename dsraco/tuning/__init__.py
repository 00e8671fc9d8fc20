"""Searching for a better setting with Optuna, and testing it on runs that were held back."""
