"""Fill the kernel cache before the tests, or each worker and each server compiles the same ones."""

from concurrent.futures import ProcessPoolExecutor

from dsraco.ui.server.warmup import load

GROUPS = (  # one for each core
    ("dsraco-plus",),
    ("dsraco", "mmas", "acs", "nearest", "hill-climbing", "sa", "ga"),
)


def compile_group(algorithms):
    for algorithm in algorithms:
        load(algorithm, inspector=False)
        load(algorithm, inspector=True)


if __name__ == "__main__":
    with ProcessPoolExecutor(len(GROUPS)) as pool:
        list(pool.map(compile_group, GROUPS))
