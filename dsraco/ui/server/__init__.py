"""What outlasts one run of a page's script: sessions, runs, the scheduler and our HTTP routes."""
