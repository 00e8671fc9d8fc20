"""Finding mistakes in a user's ACO from what it prints. Start with diagnosing.py.

Each topic has a file. A false accusation is worse than a miss, so a fault needs numbers that one
particular mistake predicts. Numbers that are merely unusual get a note.
"""
