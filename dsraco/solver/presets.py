"""Named settings."""

from typing import NamedTuple

from dsraco.solver.params import Params


class Preset(NamedTuple):
    params: Params
    about: str


TABLE_2, CLASSROOM, CLOSEST = "The paper's Table 2", "Quick classroom run", "Closest to the paper"

PRESETS = {
    TABLE_2: Preset(Params(), "The settings behind the paper's results."),
    "The paper's Algorithm 1": Preset(
        Params(beta=5, rho=0.2), "Its pseudocode says β = 5 and ρ = 0.2 instead."
    ),
    "Plain ACO": Preset(
        Params(algorithm="aco"), "The baseline: no reduction, no operators, every ant deposits."
    ),
    CLASSROOM: Preset(Params(iterations=300), "Table 2 with a fifth of the iterations."),
    CLOSEST: Preset(
        Params(kept_population=True, free_first_choice=True, split="optimal"),
        "Ants keep their best, start routes anywhere, and split optimally. 3 to 4 times as slow.",
    ),
    "DSRACO+ (our extension)": Preset(
        Params(algorithm="dsraco-plus"),
        "Not in the paper. Its ants improve the solutions that they keep.",
    ),
}
