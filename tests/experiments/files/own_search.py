"""The algorithm of the stored samples. Any edit here changes its hash, and so outdates them."""

import dsraco


def turning(instance, rng, turn=1):
    nodes = list(range(instance.n + 1))
    for iteration in range(1, 4):
        tau = iteration / (instance.distances + turn)
        yield dsraco.Iteration([nodes[iteration:] + nodes[:iteration]], tau=tau)


dsraco.register("turning", search=turning)
