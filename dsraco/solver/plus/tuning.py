"""The constants of DSRACO+. They are not parameters; the benchmark varies them for its ablation."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """The tuned constants of each part of the search."""

    # Ruin and recreate
    removed: float = 7.0  # customers that a ruin removes, on average
    string: float = 10.0  # the longest string
    gapped: float = 0.5  # the share of strings that leave their middle in place
    near: int = 16  # reinsertion looks beside this many neighbours
    ends: int = 2  # and at the ends of the ruined routes and of this many others
    blink: int = 50  # it overlooks one neighbour in this many
    feasible: float = 0.6  # the share of steps that the overload penalty aims to keep feasible
    patience: int = 20  # go back to a feasible solution after this many times n infeasible steps
    # Annealing
    hot: float = 0.06  # the first temperature, in units of the instance's spacing times √n
    cold: float = 0.04  # the last, in units of the spacing
    anneal: float = 0.1  # an anneal takes this many steps times n³, if the budget allows
    # Ants
    legs: int = 3  # an ant lays up to this many new legs
    repairs: int = 30  # and this many ruin-and-recreate steps follow
    ant_share: float = 0.7  # the share of all steps that go to such repairs
    # Set partitioning
    columns: int = 4000  # it chooses among this many routes; 0 turns it off
    pool_nodes: int = 300  # larger instances do without
    pool_gap: float = 0.03  # routes come from solutions at most this far above the best
    pricing: int = 200  # subgradient rounds
    branching: int = 8_000_000  # the work that its search may do
    partition_every: int = 40_000  # steps


TUNING = Tuning()
# One long route repays longer moves and more restarts. These were tuned on TSPLIB's d198.
TSP_TUNING = Tuning(removed=10.0, anneal=0.02, legs=6)
