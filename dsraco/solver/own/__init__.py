"""A user's own rules, generators, programs and saved output."""
