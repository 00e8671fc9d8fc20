"""What the zeros and gaps among a file's distances mean, in whichever layout they came."""

from functools import partial
from typing import Literal

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft, Offer, Strength, choose
from dsraco.problem.shortest_paths import cut_off_places, with_shortest_paths
from dsraco.words import listed, plural, quoted

Source = Literal["matrix", "legs", "one-way legs", "TSPLIB"]
_MOST_PLACES = 1500  # with missing roads; beyond it, the shortest paths take too long
_SAME, _SIMILAR = 0.02, 0.15  # how much two rows may differ, as a share of the longest distance


def no_roads(places: int) -> Floats:
    """A matrix to enter roads in."""
    if not 2 <= places <= _MOST_PLACES:
        raise InputError(f"A network of roads needs 2 to {_MOST_PLACES:,} places, not {places:,}.")
    return np.full((places, places), np.nan)


def with_roads(draft: Draft, answers: Answers, source: Source) -> Draft:
    """The draft with a distance from every place to every other."""
    matrix, n = np.asarray(draft.matrix), len(draft.places)
    np.fill_diagonal(matrix, 0)
    matrix[(matrix == -1) | (matrix == np.inf)] = np.nan
    for i, j in np.argwhere(matrix < 0)[:1].tolist():
        raise InputError(f"The distance from {_name(draft, i)} to {_name(draft, j)} is negative.")
    if source == "matrix" and (upper := np.triu(matrix > 0).any()) != np.tril(matrix > 0).any():
        half = np.triu(matrix) if upper else np.tril(matrix)
        matrix, note = half + half.T, "Half of the matrix is empty, so it was mirrored."
        draft = draft.changed(note, matrix=matrix)
    top = np.nanmax(matrix)
    if source != "TSPLIB" and top > 20 * matrix[matrix < top].max(initial=0) > 0:  # such as 9999
        draft.notes.append(f"{top:,.0f} counts as a distance. For no road, leave a cell empty.")
    zeros, completed = (matrix == 0) & ~np.eye(n, dtype=bool), partial(_directed, answers, source)
    if not zeros.any():
        return completed(draft)
    i, j = divmod(int(zeros.argmax()), n)
    where = f"between different places, as from {_name(draft, i)} to {_name(draft, j)}"
    kept = draft.changed(f"Zeros {where}, were read as distances.")
    gaps = draft.changed("Each 0 was read as no road.", matrix=np.where(zeros, np.nan, matrix))
    no_road = Offer("no-road", "0 means no road", Strength.LIKELY, lambda: completed(gaps))
    meaning, evidence = "0 is a distance, for places at one spot", _for_zeros(matrix, zeros, source)
    zero = Offer("zero-distance", meaning, evidence, lambda: completed(kept))
    return choose([zero, no_road], answers, f"There are zeros {where}. What do they mean?")


def _for_zeros(matrix: Floats, zeros: np.ndarray, source: Source) -> Strength:
    """Places that coincide are equally far from all the others."""
    if source == "TSPLIB" and (zeros.sum() < 2 * len(zeros) or (matrix != matrix.T).any()):
        return Strength.CERTAIN  # the format has no other meaning for them
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    # A list leaves missing roads out, or all legs from or to the depot are free.
    is_depot_free = (zeros[1:, 0].all() or zeros[0, 1:].all()) and not zeros[1:, 1:].any()
    if (source != "matrix" and np.isnan(matrix).any()) or is_depot_free:
        return Strength.CERTAIN
    first, second = matrix[np.argwhere(zeros)[:200].T]
    difference = np.nanmax(np.abs(first - second)) / (np.nanmax(matrix) or 1)
    if difference <= _SAME and len(set(first[0])) > 3:
        return Strength.CERTAIN
    return Strength.LIKELY if difference <= _SIMILAR else Strength.POSSIBLE


def _directed(answers: Answers, source: Source, draft: Draft) -> Draft:
    """A road that is given in one direction may hold both ways, or be a one-way road."""
    matrix = np.asarray(draft.matrix)
    if not (missing := np.isnan(matrix)).any():
        return draft
    once, twice = (missing.T & ~missing).sum(), ((~missing & ~missing.T).sum() - len(matrix)) // 2
    if not once:
        return _completed(draft)
    mirrored = np.where(missing, matrix.T, matrix)
    one_way = Strength.CERTAIN if source == "one-way legs" else Strength.LIKELY
    both_ways = Strength.POSSIBLE
    if source == "legs" and not (twice and np.isnan(mirrored).any()):
        both_ways = Strength.CERTAIN
    elif source == "legs" and once > twice:
        one_way, both_ways = both_ways, one_way
    doubt, readings = f"The file gives {plural(once, 'road')} in one direction only. One-way?", []
    for name, meaning, evidence, roads in (
        ("one-way", "one-way roads go only in the direction that is given", one_way, matrix),
        ("both-ways", "a road that is given once goes both ways", both_ways, mirrored),
    ):
        changed = draft.changed(f"{meaning.capitalize()}.", matrix=roads)
        readings.append(Offer(name, meaning, evidence, partial(_completed, changed)))
    return choose(readings, answers, doubt)


def _completed(draft: Draft) -> Draft:
    roads = np.asarray(draft.matrix)
    if not (missing := np.isnan(roads)).any():
        return draft
    if len(roads) > _MOST_PLACES:
        raise InputError(f"Roads may be missing only among up to {_MOST_PLACES:,} places.")
    if cut_off := cut_off_places(roads):
        start = _name(draft, min(set(range(len(roads))) - set(cut_off)))
        names = listed(_name(draft, node) for node in cut_off)
        raise InputError(f"No roads lead from {start} to these places and back: {names}.")
    pairs = plural((missing | missing.T).sum() // 2, "missing road")
    note = f"The file has {pairs}. There, we take the shortest path through other places."
    return draft.changed(note, matrix=with_shortest_paths(roads))


def _name(draft: Draft, node: int) -> str:
    return quoted(draft.labels[node]) if draft.labels else f"place {node + 1}"
