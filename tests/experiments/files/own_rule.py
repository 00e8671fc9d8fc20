import dsraco


def sample(tau, colony):
    tau *= 0.5
    for a, b in colony.best.edges:
        tau[a, b] += 1


dsraco.register("sample", base="aco", update=sample)
