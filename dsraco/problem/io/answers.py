"""What a reader may have to ask about a file, and the user's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dsraco.errors import InputError

# Each role's column: a title, a number counted from 1, or None. Or the text of --columns.
Columns = Mapping[str, str | int | None] | str
# A place's name, its number counted from 1, or a point. Or the text of --depot.
Depot = str | int | tuple[float, float]


@dataclass(frozen=True)
class Answers:
    """The options of `read_instance`. What is left out comes from the file."""

    capacity: float | None = None
    exact: bool = False
    columns: Columns | None = None
    depot: Depot | None = None
    encoding: str | None = None
    max_length: float | None = None  # infinity lifts the file's limit
    service_time: float | None = None
    ignore_constraints: bool = False
    read_as: str | None = None  # names of readings, with commas between them

    @property
    def readings(self) -> list[str]:
        return str(self.read_as or "").replace(",", " ").split()


@dataclass
class Preview:
    """The top of a file as it was understood, with the best guesses, for the user to correct."""

    header: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    columns: dict[str, int] | None = None  # counted from 1; None if columns cannot be chosen
    depot: str = ""
    encoding: str | None = None  # if it was guessed
    # For each choice between readings, what each name means. The one that was taken is first.
    choices: tuple[dict[str, str], ...] = ()


class Question(NamedTuple):
    doubt: str
    option: str  # a sentence on how to answer on the command line; the app has fields instead


class Unclear(InputError):
    """The file opens once some questions are answered."""

    def __init__(self, asked: dict[str, Question] | str, preview: Preview | None = None) -> None:
        """The keys of `asked` are fields of Answers. Unpickling passes only the message."""
        questions = {} if isinstance(asked, str) else asked
        super().__init__(" ".join(" ".join(each) for each in questions.values()) or asked)
        self.doubts = {name: question.doubt for name, question in questions.items()}
        self.preview = preview or Preview()
