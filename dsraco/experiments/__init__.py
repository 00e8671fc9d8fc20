"""What to run, and running it: plans, budgets, sweeps and the engine."""
