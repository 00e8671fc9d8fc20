"""A routing problem: one depot, customers with demands and equal vehicles, or a TSP."""

import hashlib
import math
from collections.abc import Sized
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem import validation as valid
from dsraco.problem.distances import (
    METRICS,
    Floats,
    distance_matrix,
    geo_degrees,
    measure,
    read_only,
    rounding_error,
)
from dsraco.problem.drawing import svg_of
from dsraco.problem.positions import embed, project
from dsraco.problem.validation import LARGEST, plain_number
from dsraco.words import quoted

EMBEDDING_NOTE = (
    "This instance has no coordinates. The map is estimated from its distances, "
    "so it is only approximate; costs use the distances themselves."
)
ROUNDING_NOTE = (
    "The points are so close together that rounding to whole numbers changes the cost of routes. "
    "Switch to exact distances (--exact), or scale the coordinates up."
)
_NOTICEABLE_ROUNDING = 0.03


class NodeError(InputError):
    """One node's numbers are wrong. A reader uses `node` to name the line they came from."""

    def __init__(self, message: str, node: int = 0) -> None:
        super().__init__(message)
        self.node = node


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable, checked instance. Node 0 is the depot and nodes 1..n are the customers.

    `metric` is a TSPLIB name, "GREAT_CIRCLE" (km; `coords` are longitude and latitude) or
    "EXPLICIT" (`matrix` holds the distances; `coords`, if any, only serve the map).
    `labels` are the user's names for the nodes. `vehicles` is the fleet that the file
    suggests, and never a limit by itself. `notes` are warnings to show to the user.

    A route's length is its distance plus `service_time` for each customer. It may be at most
    `max_length`. Service does not count toward the cost.

    A travelling salesman problem (TSP) has an infinite capacity and no demands. Its first city
    takes the depot's place, and a tour is one route.
    """

    name: str
    capacity: float
    demands: Floats  # (n + 1,)
    coords: Floats | None = None  # (n + 1, 2)
    metric: str = "EUC_2D"
    matrix: Floats | None = None  # (n + 1, n + 1), from row to column
    labels: tuple[str, ...] | None = None
    vehicles: int | None = None
    notes: tuple[str, ...] = ()
    max_length: float | None = None
    service_time: float = 0.0

    def __post_init__(self) -> None:
        self._adopt_description()
        self._adopt_geometry()
        self._check_demands()
        self._adopt_route_limit()
        self._adopt_notes()

    @classmethod
    def tsp(
        cls, name: str, coords: Any = None, metric: str = "EUC_2D", matrix: Any = None, **more: Any
    ) -> "Instance":
        """A TSP from its cities' coordinates, or from a matrix with the metric "EXPLICIT"."""
        cities = matrix if coords is None else coords
        if not isinstance(cities, Sized):
            raise InputError("A TSP needs a list of coordinates or a distance matrix.")
        return cls(name, math.inf, np.zeros(len(cities)), coords, metric, matrix, **more)

    @property
    def is_tsp(self) -> bool:
        return self.capacity == math.inf

    @property
    def n(self) -> int:
        """The number of customers, or of cities after the first."""
        return len(self.demands) - 1

    @property
    def size_text(self) -> str:
        return f"{self.n + 1:,} cities" if self.is_tsp else f"{self.n:,} customers"

    @property
    def load_limit(self) -> float:
        """The capacity plus a hair, so that demands of 0.1 and 0.2 fit a capacity of 0.3."""
        return self.capacity * (1 + 1e-12)

    @property
    def length_limit(self) -> float:
        """The longest route allowed plus a hair, like `load_limit`. Infinite if there is none."""
        return (self.max_length or math.inf) * (1 + 1e-12)

    @property
    def min_vehicles(self) -> int:
        """The fewest vehicles that hold the total demand. Packing it may take more."""
        return max(1, math.ceil(math.fsum(self.demands) / self.load_limit))

    @property
    def can_be_exact(self) -> bool:
        """Whether the distances are rounded straight lines, whose rounding can be dropped."""
        return self.metric in ("EUC_2D", "CEIL_2D", "FLOOR_2D")

    @property
    def axis_names(self) -> tuple[str, str]:
        """What the two columns of `coords` hold."""
        on_globe = {"GREAT_CIRCLE": ("longitude", "latitude"), "GEO": ("latitude", "longitude")}
        return on_globe.get(self.metric, ("x", "y"))

    @cached_property
    def distances(self) -> Floats:
        """Shape (n + 1, n + 1), from row to column."""
        if self.matrix is not None:
            return self.matrix
        assert self.coords is not None
        return read_only(distance_matrix(self.coords, self.metric))

    @cached_property
    def symmetric(self) -> bool:
        return self.matrix is None or np.array_equal(self.matrix, self.matrix.T)

    @cached_property
    def positions(self) -> Floats:
        """Shape (n + 1, 2): where to draw each node on equal axes."""
        if self.coords is None:
            return read_only(embed(self.distances))
        if self.metric == "GREAT_CIRCLE":
            return read_only(project(self.coords))
        if self.metric == "GEO":
            return read_only(project(geo_degrees(self.coords)[:, ::-1]))
        return self.coords

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the metric and the numbers. Names and file layout have no part in it."""
        digest = hashlib.sha256(f"{self.metric} {self.n}".encode("ascii"))
        for numbers in ([self.capacity], self.demands, self.coords, self.matrix):
            if numbers is not None:
                digest.update(np.ascontiguousarray(numbers, dtype="<f8").data)
        if self.max_length:
            digest.update(f"{self.max_length!r} {self.service_time!r}".encode("ascii"))
        return digest.hexdigest()[:32]

    def bytes_held(self) -> int:
        """The size of its arrays, with the distances if they have been worked out."""
        arrays = {id(each): each for each in vars(self).copy().values() if hasattr(each, "nbytes")}
        return sum(array.nbytes for array in arrays.values())

    def number(self, node: int) -> int:
        """The number that people see. Cities count from 1, as in TSPLIB."""
        return node + 1 if self.is_tsp else node

    def label(self, node: int) -> str:
        """The user's name for a node, or else "Depot" or its number."""
        given = self.labels[node] if self.labels else ""
        return given or str(self.number(node) or "Depot")

    def describe(self, node: int) -> str:
        """How a sentence names a node: "the depot", "city 3" or "customer 3 (Bakery)"."""
        role = f"customer {node}" if node else "the depot"
        role = f"city {self.number(node)}" if self.is_tsp else role
        return f"{role} ({self.labels[node]})" if self.labels and self.labels[node] else role

    def check_fleet(self, vehicles: int | None) -> None:
        """Refuse a fleet limit that cannot hold the total demand. None means no limit."""
        if vehicles is None:
            return
        if valid.whole_number(vehicles, "The number of vehicles", 1) < self.min_vehicles:
            raise InputError(
                f"A fleet of {vehicles} is too small: the total demand of "
                f"{math.fsum(self.demands):.15g} needs at least {self.min_vehicles} vehicles "
                f"of capacity {self.capacity:.15g}."
            )

    def with_exact_distances(self) -> "Instance":
        """The same instance with distances that are not rounded."""
        if self.can_be_exact:
            return replace(self, metric="EXACT_2D")
        if self.metric in ("EXACT_2D", "GREAT_CIRCLE", "EXPLICIT"):
            return self
        raise InputError(
            f"Exact distances are straight lines, but this instance measures by {self.metric}."
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values. A symmetric matrix is stored as its rows below the diagonal."""
        data: dict[str, Any] = {
            "name": self.name,
            "capacity": None if self.is_tsp else plain_number(self.capacity),
            "metric": self.metric,
            "demands": _plain(self.demands),
        }
        if self.coords is not None:
            data["coords"] = [_plain(point) for point in self.coords]
        if self.matrix is not None and self.symmetric:
            data["lower_rows"] = [_plain(self.matrix[i, :i]) for i in range(1, self.n + 1)]
        elif self.matrix is not None:
            data["matrix"] = [_plain(row) for row in self.matrix]
        extras = {
            "labels": list(self.labels or ()),
            "vehicles": self.vehicles,
            "notes": self._given_notes(),
            "max_length": plain_number(self.max_length or 0),
            "service_time": plain_number(self.service_time),
        }
        return data | {key: value for key, value in extras.items() if value}

    @classmethod
    def from_dict(cls, data: Any) -> "Instance":
        """The inverse of `to_dict`. Anything else raises InputError."""
        if not isinstance(data, dict):
            raise InputError("The stored instance is not a JSON object.")
        for key in ("name", "capacity", "metric", "demands"):
            if key not in data:
                raise InputError(f"The stored instance has no {key}.")
        values = {field.name: data[field.name] for field in fields(cls) if field.name in data}
        if values["capacity"] is None:
            values["capacity"] = math.inf
        if "lower_rows" in data:
            values["matrix"] = _mirror(data["lower_rows"])
        return cls(**values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        capacity = "" if self.is_tsp else f", capacity {self.capacity:.15g}"
        return f"<Instance {self.name!r}: {self.size_text}{capacity}>"

    def _repr_svg_(self) -> str:
        return svg_of(f"{self.name:.28}: {self.size_text}", self.positions, self.is_tsp)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        # Leaves the cached distances behind, and makes the copy's arrays read-only again.
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def _identity(self) -> tuple[Any, ...]:
        return self.fingerprint, self.name, self.labels, self.vehicles, self.service_time

    def _set(self, field: str, value: Any) -> None:
        object.__setattr__(self, field, value)

    def _adopt_description(self) -> None:
        if not isinstance(self.name, str):
            raise InputError("The instance's name must be text.")
        self._set("name", valid.one_line(self.name) or "Unnamed")
        self._set("demands", read_only(valid.float_array(self.demands, "The demands")))
        if not (isinstance(self.capacity, float) and self.is_tsp and not self.demands.any()):
            self._set("capacity", valid.positive_number(self.capacity, "The capacity"))
        valid.check_size(self.n)
        if self.vehicles is not None:
            self._set("vehicles", valid.whole_number(self.vehicles, "The number of vehicles", 1))
        if self.labels is not None:
            labels = valid.text_tuple(self.labels, "The names")
            if len(labels) != self.n + 1:
                raise InputError(f"There are {len(labels)} names for {self.n + 1} nodes.")
            self._set("labels", labels if any(labels) else None)

    def _adopt_geometry(self) -> None:
        known = (*METRICS, "EXPLICIT")
        if not isinstance(self.metric, str) or self.metric not in known:
            raise InputError(f"The metric {quoted(self.metric)} is none of {', '.join(known)}.")
        if (self.metric == "EXPLICIT") != (self.matrix is not None):
            raise InputError("A distance matrix and the metric EXPLICIT go together.")
        if self.matrix is not None:
            self._adopt_matrix()
        if self.coords is not None:
            self._adopt_coords()
        elif self.matrix is None:
            raise InputError(f"The metric {self.metric} needs coordinates.")

    def _adopt_coords(self) -> None:
        coords = valid.float_array(self.coords, "The coordinates", (self.n + 1, 2))
        limits, rule = (LARGEST, LARGEST), "they must be finite and within ±1e15"
        if self.metric == "GREAT_CIRCLE":
            limits, rule = (360, 90), "longitude must be within ±360 and latitude within ±90"
        if wrong := _first(~(np.abs(coords) <= limits)):
            named = zip(self.axis_names, coords[wrong[0]], strict=True)
            point = " and ".join(f"{axis} {value:g}" for axis, value in named)
            raise NodeError(
                f"The coordinates of {self.describe(wrong[0])} are {point}; {rule}.",
                wrong[0],
            )
        self._set("coords", read_only(coords))

    def _adopt_matrix(self) -> None:
        matrix = valid.float_array(self.matrix, "The distances", (self.n + 1, self.n + 1))
        np.fill_diagonal(matrix, 0)  # files often put a huge number there
        if wrong := _first(~((matrix >= 0) & (matrix <= LARGEST))):
            raise InputError(
                f"The distance from {self.describe(wrong[0])} to {self.describe(wrong[1])} is "
                f"{matrix[wrong]:g}; it must be finite, not negative and at most 1e15."
            )
        self._set("matrix", read_only(matrix))

    def _check_demands(self) -> None:
        if wrong := _first(~(np.isfinite(self.demands) & (self.demands >= 0))):
            raise NodeError(
                f"The demand of {self.describe(wrong[0])} is {self.demands[wrong]:g}; "
                "it must be finite and not negative.",
                wrong[0],
            )
        if self.demands[0]:
            raise NodeError(f"The depot has a demand of {self.demands[0]:.15g}; it must be 0.")
        if wrong := _first(self.demands > self.load_limit):
            raise NodeError(
                f"The demand of {self.describe(wrong[0])} is {self.demands[wrong]:.15g}, "
                f"above the vehicle capacity of {self.capacity:.15g}.",
                wrong[0],
            )

    def _adopt_route_limit(self) -> None:
        if self.service_time == 0:
            self._set("service_time", 0.0)
        else:
            self._set("service_time", valid.positive_number(self.service_time, "A service time"))
        if self.max_length is None:
            return
        self._set("max_length", valid.positive_number(self.max_length, "The route-length limit"))
        if self.is_tsp:
            raise InputError("A TSP is one tour, so it cannot have a route-length limit.")
        if self.matrix is not None:
            there_and_back = self.matrix[0] + self.matrix[:, 0]
        else:
            assert self.coords is not None
            there_and_back = 2 * measure(self.coords[:1], self.coords, self.metric)[0]
        lengths = there_and_back[1:] + self.service_time
        if wrong := _first(lengths > self.length_limit):
            service = ", with its service time," if self.service_time else ""
            raise NodeError(
                f"The trip to {self.describe(wrong[0] + 1)} and back{service} takes "
                f"{lengths[wrong]:.10g}, above the route-length limit of {self.max_length:.10g}.",
                wrong[0] + 1,
            )

    def _adopt_notes(self) -> None:
        self._set("notes", valid.text_tuple(self.notes, "The notes"))
        notes = self._given_notes()  # the others are worked out anew, so they follow an edit
        if self.coords is None:
            notes.append(EMBEDDING_NOTE)
        elif self.matrix is None and (
            rounding_error(self.coords, self.metric, self.min_vehicles) > _NOTICEABLE_ROUNDING
        ):
            notes.append(ROUNDING_NOTE)
        self._set("notes", tuple(notes))

    def _given_notes(self) -> list[str]:
        return [note for note in self.notes if note not in (EMBEDDING_NOTE, ROUNDING_NOTE)]


def _first(mask: np.ndarray) -> tuple[int, ...]:
    """The index of the first true element, or () when there is none."""
    return tuple(map(int, np.unravel_index(mask.argmax(), mask.shape))) if mask.any() else ()


def _plain(numbers: Floats) -> list[int | float]:
    return [plain_number(x) for x in numbers.tolist()]


def _mirror(lower_rows: Any) -> Floats:
    if not isinstance(lower_rows, list):
        raise InputError("The distances must be a list of rows.")
    valid.check_size(len(lower_rows))
    matrix = np.zeros((len(lower_rows) + 1, len(lower_rows) + 1))
    for i, row in enumerate(lower_rows, start=1):
        matrix[i, :i] = matrix[:i, i] = valid.float_array(row, f"Row {i} of the distances", (i,))
    return matrix
