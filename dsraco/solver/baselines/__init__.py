"""Methods without ants, to compare them with. Each file is one method from the textbook."""
