"""What a user's own algorithm gives for each iteration."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Iteration:
    """One iteration of your own algorithm.

    - `tours` has one tour for each ant. A tour lists every node, and may start anywhere. For a
      CVRP, each 0 in it is a visit to the depot.
    - `lengths` are the tours' lengths as you worked them out. Only a diagnosis reads them.
    - `tau` is the pheromone matrix after this iteration's update.
    """

    tours: Any
    lengths: Any = None
    tau: Any = None
