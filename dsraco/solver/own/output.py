"""The text that a program prints: its `tour`, `tau` and `next` lines. docs/own-aco.md has it."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from dsraco.errors import InputError
from dsraco.solver.iteration import Iteration
from dsraco.words import plural, quoted

MOST_ANTS = 100_000
_MOST_BYTES, _VALUE_BYTES = 50_000_000, 30  # of one iteration's text; and more for each τ
_DEBUGGING_VALUES = 3  # a `tau` line with no more numbers than this is not meant for us
_LONG_WORD = 15  # characters
_SURELY_A_TOUR = 8  # numbers; a row of a table has fewer
_LINE = re.compile(rb"^[ \t]*(tour|tau|next)(?![^\s\[({])(.*)", re.MULTILINE)
_LENGTH = re.compile(rb"\blength[\s:=]*(\S*)")
_NUMPY_TYPE = re.compile(rb"np\.\w+|array")  # as in [np.int64(3), np.int64(0)]
_DECIMAL_COMMA, _TWO_COMMAS = re.compile(rb"\d,\d"), re.compile(rb",\d+,\d")
_TO_SPACES = bytes.maketrans(b"[](){},;", b" " * 8)
_UTF8_MARK = b"\xef\xbb\xbf"


class OutputError(InputError):
    """The output cannot be read. The message lacks its subject, as in "printed no tours"."""


def looks_like_output(data: bytes) -> bool:
    """Whether an upload is a program's output. An instance may have a place that is named tour."""
    text = data.replace(b"\0", b"").replace(b"\r", b"\n").lstrip(b"\xff\xfe" + _UTF8_MARK)
    if b"tour" not in text:
        return False
    longest, has_next = 0, False
    for found in islice(_LINE.finditer(text), MOST_ANTS):
        has_next |= found[1] == b"next" and not found[2].strip()
        longest = max(longest, len(_cities(found[2])) if found[1] == b"tour" else 0)
        if longest >= (2 if has_next else _SURELY_A_TOUR):
            return True
    return False


def read_output(chunks: Iterable[bytes], nodes: int | None) -> Iterator[Iteration]:
    """Each iteration, as soon as its `next` has come. A chunk may end anywhere."""
    reader, most = _Reader(nodes), _MOST_BYTES + _VALUE_BYTES * (nodes or 0) ** 2
    unfinished: list[bytes] = []  # the pieces of a line that has not ended yet
    size = 0  # of the text since the last iteration
    for chunk in chunks:
        lines, line_end, rest = chunk.replace(b"\r", b"\n").rpartition(b"\n")
        if line_end:
            for iteration in reader.read(b"".join([*unfinished, lines])):
                size = 0
                yield iteration
            unfinished.clear()
        unfinished.append(rest)
        if (size := size + len(chunk)) > most:
            raise OutputError(
                f"printed too much: over {most // 10**6} MB in iteration {reader.number}, "
                "and no `next` line to end it"
            )
    yield from reader.finish(b"".join(unfinished))


class _Reader:
    """Collects the lines of one iteration after another."""

    def __init__(self, nodes: int | None) -> None:
        self.nodes, self.number = nodes, 1
        self.tours: list[np.ndarray] = []
        self.lengths: list[float] = []
        self.tau_lines: list[bytes] = []
        self.last: Iteration | None = None

    def read(self, lines: bytes) -> Iterator[Iteration]:
        for keyword, rest in _LINE.findall(lines.removeprefix(_UTF8_MARK)):
            if keyword == b"tour":
                self._add_tour(rest)
            elif keyword == b"tau":
                self.tau_lines.append(rest)
            elif not rest.strip() and self.tours:
                yield self._end_iteration()

    def finish(self, last_line: bytes) -> Iterator[Iteration]:
        """The output has ended. A whole iteration needs no last `next`."""
        if self._is_half_a_line(last_line):
            shown = quoted(last_line[:100].decode(errors="replace"))
            raise OutputError(f"ended in the middle of a line, in iteration {self.number}: {shown}")
        yield from self.read(last_line.partition(b"length")[0])  # a length may lack digits
        if not self.last:
            if self.tours:
                raise OutputError("printed no `next` line. Print that word after each iteration")
            raise OutputError("printed no `tour` line. One should read like: tour 0 4 2 3 1")
        if not self.tours:
            return
        is_cut = self._lacks_cities(self.tours[-1])
        has_tau = self.tau_lines or self.last.tau is None
        if len(self.tours) == len(self.last.tours) and has_tau and not is_cut:
            yield self._end_iteration()
        elif is_cut or len(self.tours) > 1:  # one more tour is just the best, printed at the end
            raise OutputError(f"ended in the middle of iteration {self.number}")

    def _is_half_a_line(self, line: bytes) -> bool:
        if not (found := _LINE.match(line)):
            return line.strip() in (b"t", b"to", b"tou", b"ta")
        keyword, rest = found.groups()
        values = _numbers(
            _with_decimal_points(rest) if keyword == b"tau" else rest.partition(b"l")[0]
        )
        if keyword == b"next" or values is None:  # the second is a line that is not meant for us
            return False
        if keyword == b"tour":
            return self._lacks_cities(values)
        return self.last is None or self.last.tau is None or len(values) != self.last.tau.size

    def _lacks_cities(self, tour: np.ndarray) -> bool:
        return len(set(tour)) < (len(set(self.last.tours[0])) if self.last else self.nodes or 0)

    def _add_tour(self, text: bytes) -> None:
        cities, length = _cities(text), _LENGTH.search(text, max(text.find(b"length"), 0))
        if len(cities) < 2:  # such as "tour 3 is done"
            return
        if len(self.tours) == MOST_ANTS:
            raise OutputError(
                f"printed too much: over {MOST_ANTS:,} tours in iteration {self.number}, "
                "and no `next` line to end it"
            )
        self.tours.append(cities)
        self.lengths.append(_length(length[1]) if length else math.nan)

    def _end_iteration(self) -> Iteration:
        self.last = Iteration(self.tours, self.lengths, self._tau() if self.tau_lines else None)
        self.tours, self.lengths, self.tau_lines = [], [], []
        self.number += 1
        return self.last

    def _tau(self) -> np.ndarray | None:
        """The last whole matrix, on one line or on a line for each row.

        With cities from 1, it may have a row and a column that are not used.
        """
        n = self.nodes or len(np.unique(np.concatenate(self.tours)))
        rows: list[np.ndarray] = []
        wrong = ""
        for line in reversed(self.tau_lines):
            values = _numbers(_with_decimal_points(line))
            if values is None:
                wrong = (
                    "values with ... in place of some" if b"..." in line and b"[" in line else wrong
                )
            elif len(values) in (n * n, (n + 1) ** 2) or self._may_be_larger(len(values), n):
                return values.reshape(math.isqrt(len(values)), -1)
            elif len(values) > _DEBUGGING_VALUES or len(values) == n:
                rows += [values] if len(values) == n else []
                wrong = plural(len(values), "value")
            if len(rows) == n:
                return np.array(rows[::-1])
        if wrong:
            raise OutputError(
                f"printed a `tau` line with {wrong} in iteration {self.number}. "
                f"It needs all {n} × {n} = {n * n:,}, row by row, on one line"
            )
        return None

    def _may_be_larger(self, values: int, cities: int) -> bool:
        """Without the instance, we know only the cities that the tours visit."""
        return not self.nodes and values > cities**2 and math.isqrt(values) ** 2 == values


def _cities(text: bytes) -> np.ndarray:
    """Those of a `tour` line. It has none if it has other words."""
    cities = _numbers(text.partition(b"length")[0].replace(b"->", b" "))
    return np.empty(0) if cities is None else cities


def _numbers(text: bytes) -> np.ndarray | None:
    """None if a word is not a number."""
    if b"(" in text:
        text = _NUMPY_TYPE.sub(b"", text)
    words = text.translate(_TO_SPACES).split()
    try:
        if len(text) < _LONG_WORD * len(words):
            return np.array(words, float)
        # Long numbers are slow to convert, and most values of τ are there several times.
        distinct = list(set(words))
        values = dict(zip(distinct, np.array(distinct, float).tolist(), strict=True))
        return np.fromiter(map(values.__getitem__, words), float, len(words))
    except ValueError:
        return None


def _with_decimal_points(text: bytes) -> bytes:
    """In "0,5, 1,25" a comma between digits is a decimal comma. In "1,2,3" it is not."""
    if (
        b"." in text
        or b"," not in text
        or not _DECIMAL_COMMA.search(text)
        or _TWO_COMMAS.search(text)
    ):
        return text
    return re.sub(rb",(?=\d)", b".", text)


def _length(word: bytes) -> float:
    """The last comma or point is the decimal one, as in 212,5 and 1,234.5."""
    whole, mark, decimals = word.strip(b"[](){},;").replace(b",", b".").rpartition(b".")
    try:
        return float(whole.replace(b".", b"") + mark + decimals)
    except ValueError:
        return math.nan
