"""One iteration as assets/js/ant_layer.js animates it. Every path in it is one the solver built."""

from collections.abc import Collection, Sequence
from typing import Any

from dsraco.charts import recorded
from dsraco.charts.details import Detail, no_ants_reason, run_before
from dsraco.charts.legs import strongest_legs
from dsraco.experiments.plan import Setting
from dsraco.problem.instance import Instance
from dsraco.problem.solution import leg_lengths
from dsraco.solver.replay.history import History
from dsraco.solver.replay.inspector import replay_ant
from dsraco.solver.replay.update_record import UpdateRecord, record_update
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.steps import Elite, Step
from dsraco.words import plural

SHOWN_ANTS = 50  # more would hide the map
SHOWN_DEPOSITORS = 6
_CHANGED_BY = {"kept": "an ant's own best so far", "2-opt": "improved by 2-opt"}


def opening_iterations(instance: Instance, settings: Sequence[Setting]) -> list[int]:
    """Those whose ants a first run shows: two at the start, and one when trails have formed."""
    limits = [
        each.params.iteration_limit or 1
        for each in settings
        if not no_ants_reason(instance, each.params)
    ]
    if not limits:
        return []
    last = min(limits)
    return sorted({min(iteration, last) for iteration in (1, 2, min(max(150, last // 5), 300))})


def ants_of(
    history: History, iteration: int, clock: Clock, followed: Collection[int] | None = ()
) -> Detail:
    """The ants in `followed`, or all if it is None, come with the candidates of each decision.

    Ants are alike but for their random numbers, so the first few are a fair sample. Those whose
    solutions go on to deposit take the last places in it.
    """
    instance, step = history.instance, history.step_at(iteration)
    if step.iteration != iteration:
        return {"missing": "This run has not kept this iteration."}
    if history.recording and not no_ants_reason(instance, history.params):
        return recorded.ants(history, history.recording, step)
    run = run_before(history, step, clock)
    if isinstance(run, str):
        return {"missing": run}
    if not (record := record_update(history, run, (0, 1))):
        return {"missing": "The pheromone of this iteration cannot be rebuilt."}
    chosen = list(dict.fromkeys(record.depositors.values()))[:SHOWN_DEPOSITORS]
    if not chosen:
        chosen = [step.elites[0]]
    colony = history.params.colony_size(instance.n)
    numbers = [each.ant for each in chosen if each in step.elites] + list(range(SHOWN_ANTS))
    numbers = sorted([ant for ant in dict.fromkeys(numbers) if ant < colony][:SHOWN_ANTS])
    ants: list[dict[str, Any]] = []
    for number, walk in zip(numbers, run.search.walks(iteration, step.sr, numbers), strict=True):
        ants.append({"number": number, "walk": walk, "cost": leg_lengths(instance, walk).sum()})
        if followed is None or number in followed:
            decisions = replay_ant(run, step.sr, number).decisions
            ants[-1]["candidates"] = [each.candidates.tolist() for each in decisions]
    return {
        "ants": ants,
        "chosen": [_chosen(each, step) for each in chosen],
        "retrace": bool(record.depositors),
        "trails": strongest_legs(instance, record.before, record.faded, record.tau),
        "everywhere": bool(record.evaporated and record.before.min() > record.before.max() / 2),
        "captions": {
            "walk": _walk_caption(history, step, len(ants), colony),
            "choose": _choose_caption(record, chosen, step, colony),
            "fade": _fade_caption(record, iteration),
            "lay": _lay_caption(record),
        },
    }


def _chosen(solution: Elite, step: Step) -> Detail:
    name = f"ant {solution.ant + 1}" if solution in step.elites else "from before"
    if solution in step.elites and solution.origin != "ant":
        name += f", {solution.origin.replace('_', ' ')}"
    return {"name": name, "walk": solution.nodes.tolist(), "cost": solution.cost}


def _walk_caption(history: History, step: Step, shown: int, colony: int) -> str:
    who = f"{colony:,} ants ({shown} shown)" if shown < colony else plural(shown, "ant")
    if step.iteration > 1 and colony > 1:
        verb = "follow the trails" if step.diversity < 0.35 else "still scatter"
        verb = verb if history.params.at(step.iteration).alpha else "ignore the trails"
        return f"{who} {verb}: their tours are {1 - step.diversity:.0%} alike."
    if history.instance.is_tsp:
        return f"{who} pick near cities by chance, until they have seen all."
    return f"{who} pick near customers by chance, and go home when full."


def _choose_caption(record: UpdateRecord, chosen: list[Elite], step: Step, colony: int) -> str:
    best = min(chosen, key=lambda each: each.cost)
    cost = f"{round(best.cost, 2):,.10g}"
    if best in step.elites and best.origin != "ant":
        cost += f", {_CHANGED_BY.get(best.origin, 'after an operator changed it')}"
    if not record.depositors:
        return f"The shortest of the {colony:,} has length {cost}."
    if len(record.depositors) == 1:
        who = next(iter(record.depositors))
        lead = f"{who.capitalize()} counts extra" if record.all_deposit else f"Only {who} is chosen"
        return f"{lead}. Its length is {cost}."
    return f"The {len(record.depositors)} best are chosen. The shortest has length {cost}."


def _fade_caption(record: UpdateRecord, iteration: int) -> str:
    if record.evaporated is None:
        if record.depositors:
            return "Trails that the ants crossed have faded; the others stay."
        return "Your rule gets the pheromone as it is."
    alike = " All legs are still equal." if iteration == 1 else ""
    return f"Every leg loses {100 * record.evaporated:.3g}% of its pheromone.{alike}"


def _lay_caption(record: UpdateRecord) -> str:
    if record.restarted:
        return "The colony has stagnated, so all trails start again."
    if record.all_deposit and record.depositors:
        return f"Every ant lays pheromone, and {next(iter(record.depositors))} lays much more."
    if record.all_deposit:
        return "Every ant lays pheromone, and shorter tours lay more."
    if record.depositors:
        verb = "lay" if len(record.depositors) > 1 else "one lays"
        return f"The chosen {verb} pheromone, which attracts the next ants."
    return "Your rule has updated the pheromone."
