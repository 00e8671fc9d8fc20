"""Going back in a run: its history, its checkpoints and the inspector."""
