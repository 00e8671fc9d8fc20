"""The problem: instances, solutions, the checker, file formats, the catalogue and a generator."""
