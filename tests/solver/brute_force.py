from itertools import combinations, pairwise

from dsraco.solver import plain


def every_cut(instance, tour):
    """Each way to cut a tour into routes that fit."""
    for count in range(len(tour)):
        for cuts in combinations(range(1, len(tour)), count):
            routes = [list(tour[a:b]) for a, b in pairwise([0, *cuts, len(tour)])]
            if all(plain.fits(instance, route) for route in routes):
                yield routes
