"""The ants of DSRACO+ on a TSP: the same colony and annealing, with moves made for one tour."""
