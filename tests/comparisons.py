"""Comparisons of real runs, and of made-up ones."""

import numpy as np

from dsraco import Params
from dsraco.analysis.comparison import Comparison
from dsraco.experiments.outcome import Improvement, Outcome, perform
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem.generator import generate_tsp


def performed(plan, finished=None):
    return Comparison(plan, {task.key: perform(task) for task in plan.tasks[:finished]})


def with_costs(plan, costs):
    """`costs` has one for each task, in any shape. None is a run that found no solution."""
    done = {}
    for task, cost in zip(plan.tasks, np.ravel(costs).tolist(), strict=True):
        curve = (Improvement(1, 0.1, cost, 10, 0.1),) if cost else ()
        run = Outcome("", task.instance.fingerprint, task.params, (), 1, 1, 1, curve, evaluations=9)
        done[task.key] = run
    return done


def across(costs, instances=None):
    """`costs` has a row for each instance, and a column for each setting."""
    instances = instances or [generate_tsp(5, seed=k) for k in range(len(costs))]
    plan = Plan(instances, [Setting("ABC"[k], Params(beta=k)) for k in range(len(costs[0]))], [1])
    return Comparison(plan, with_costs(plan, costs))
