"""The constants of DSRACO+. They are not parameters; the benchmark varies them for its ablation."""

from typing import NamedTuple


class Constants(NamedTuple):
    """The tuned constants of each part of the search."""

    # The colony
    tries_an_ant: float = 1500.0  # for each customer; the budget divided by this gives the ants
    noise: float = 0.3  # in the savings of every ant but the first
    first_drop: float = 0.5  # the worst ants drop out from this share of the run
    last_drop: float = 0.9  # to this, when just enough are left to keep the threads busy
    # Restarts
    starts: int = 1  # at most; the run is cut into this many equal parts, each with new ants
    tries_a_start: float = 1000.0  # at least, for each customer and ant
    swing: float = 0.0  # each start adds this to `following`, or takes it away, in turn
    # Annealing
    hot: float = 1.1  # the first temperature, in units of the instance's spacing
    cold: float = 0.05  # and the last
    new_edges: float = 11.0  # a step aims to change this many edges
    following: float = 0.5  # the share of steps that follow the trails; the others are ruins
    # Following the trails
    overfull: float = 1.8  # an edge between routes is added by 2-opt* up to this share of capacity
    reversals: float = 0.5  # the share of edges within a route that are added by 2-opt
    # Ruin and recreate
    string: int = 7  # the longest string that a ruin takes from a route
    nearest_only: float = 0.6  # the share of ruins whose customers go back beside their nearest
    # Local search
    near: int = 24  # it pairs a customer with this many neighbours


ROUTE_CONSTANTS = Constants()
SMALL_CUSTOMERS = 100  # up to this many, short independent runs find more than one long one
SMALL_CONSTANTS = Constants(starts=6, swing=0.35, hot=0.65, cold=0.08)
# A TSP uses only the constants of the colony and of annealing.
TOUR_CONSTANTS = Constants(hot=1.5, cold=0.04, new_edges=4.0, following=0.25)


def constants_for(customers: int, is_tsp: bool) -> Constants:
    if is_tsp:
        return TOUR_CONSTANTS
    return SMALL_CONSTANTS if customers <= SMALL_CUSTOMERS else ROUTE_CONSTANTS
