"""How long the app's proof of 50 cities takes, and how much it slows the run on show.

python -m benchmarks.reference
"""

import time
from statistics import median

from benchmarks.suites import FIRST_SEED
from dsraco.analysis.reference import OPTIMUM, REFERENCES
from dsraco.problem.generator import LAYOUTS, generate_tsp
from dsraco.problem.instance import Instance
from dsraco.solver.params import Params
from dsraco.ui.server import warmup
from dsraco.ui.server.session import Session


def run_seconds(session: Session, instance: Instance, seed: int) -> float:
    """A run about as long as a proof."""
    began = time.perf_counter()
    session.start("solve", instance, [Params(iterations=150, seed=seed)])
    while session.playback("solve").viewings[0].run.running:
        time.sleep(0.002)
    return time.perf_counter() - began


def main() -> None:
    session, proofs, ratios = Session(), [], []
    warmup.start()
    while not warmup.is_ready(warmup.kernels_for([Params(algorithm="ga")], True), wait=1):
        pass
    for seed in range(FIRST_SEED, FIRST_SEED + 40):
        layout = LAYOUTS[seed % len(LAYOUTS)]
        instance = generate_tsp(50, layout=layout, seed=seed).with_exact_distances()
        alone, began = run_seconds(session, instance, seed), time.perf_counter()
        session.searches.want([(instance, None)])
        ratios.append(run_seconds(session, instance, seed + 100) / alone)
        while session.searches.running:
            time.sleep(0.002)
        proofs.append(time.perf_counter() - began)
        reference = REFERENCES.of(instance)
        assert reference and reference.kind == OPTIMUM
    print(f"Both have ended after {median(proofs):.2f} s, and at most {max(proofs):.2f} s.")
    print(f"Beside the proof, the run takes {median(ratios):.2f} times as long.")


if __name__ == "__main__":
    main()
