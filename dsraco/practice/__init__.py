"""Practice questions that mark themselves. Every answer comes from solver/plain*.py."""
