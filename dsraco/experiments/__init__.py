"""Many runs: plans, the engine that runs them, stored results, and statistics."""
