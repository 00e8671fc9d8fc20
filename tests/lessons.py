"""Running a lesson's own instance and settings with seeds 1 to 10."""

from dataclasses import replace
from functools import cache

import numpy as np

from dsraco import iterate
from dsraco.ui.learn.lessons import lesson_files, read_lesson

SEEDS = range(1, 11)
# The tests are of these. A lecturer may add others.
OURS = [
    *("double-bridge", "ant-system", "stagnation", "elitist-and-rank", "max-min", "colony-system"),
    *("local-search", "routing", "one-ant", "pheromone", "alpha-beta", "space-reduction"),
    *("operators", "elites", "evidence", "tuning", "own-aco", "other-methods"),
]


def lesson(name):
    return read_lesson(name, lesson_files()[name])


@cache
def steps_of(instance, params):
    return [list(iterate(instance, replace(params, seed=seed))) for seed in SEEDS]


def measure(name, value):
    """An array (setting, seed, iteration, ...) for each setting."""
    taught = lesson(name)
    return [
        np.array([[value(step) for step in steps] for steps in steps_of(taught.instance, params)])
        for params in taught.settings
    ]


def best(name):
    return measure(name, lambda step: step.best.cost)


def answer(name):
    return lesson(name).choices[lesson(name).answer - 1]
