"""The layout of a VRPLIB file: keywords, each with a value or with the rows below it."""

import re
from dataclasses import dataclass

from dsraco.errors import InputError
from dsraco.problem.io.numerals import read_number
from dsraco.problem.io.text import numbered_lines
from dsraco.problem.io.unsupported import names_route_limit
from dsraco.problem.validation import MAX_CUSTOMERS
from dsraco.words import quoted

KNOWN = {
    "NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "EOF",
    "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION",
    "NODE_COORD_TYPE", "NODE_COORD_SECTION", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION",
    "DEMAND_SECTION", "DEPOT_SECTION", "DISTANCE", "DURATION", "SERVICE_TIME",
    "SERVICE_TIME_SECTION",
}  # fmt: skip

# A keyword line starts with a letter. "nan" and "inf" are (bad) data, not keywords.
_KEYWORD_LINE = re.compile(r"\n[^\S\n]*+(?!(?i:nan|inf|infinity)\b)([^\W\d_][^\n]*)")
_FIRST_WORD = re.compile(r"(\w+)\s*[:=]?(.*)")
_SEVERAL_WORDS = re.compile(r"([\w -]+)[:=](.*)|(?i:([\w -]+section))\s*$")
_REMARK = re.compile(r"#[^\n]*")
_ENDS_IN_NUMBER = re.compile(r"[^:=]*\s[+-]?[\d.,]*\d(e[+-]?\d+)?\s*(#.*)?", re.IGNORECASE)
_MOST_KEYWORDS = 1000
_MOST_WORD_LINES = _MOST_KEYWORDS + 4 * MAX_CUSTOMERS  # nodes may be named by words


@dataclass(frozen=True)
class Block:
    keyword: str  # in upper case
    line: int
    value: str  # the rest of the keyword's line
    body: str  # from the end of that line up to the next keyword, without # remarks

    @property
    def place(self) -> str:
        return f"Line {self.line} ({self.keyword[:40]})"

    @property
    def is_section(self) -> bool:
        return self.keyword.endswith("_SECTION")

    @property
    def word(self) -> str:
        """The value without quotes or a remark, in upper case."""
        return self.value.partition("#")[0].strip(" \t\"'").upper()

    @property
    def data(self) -> str:
        """A section's numbers, which may begin on the keyword's own line."""
        return _REMARK.sub("", self.value) + self.body


def read_whole(word: str | float, place: str) -> int:
    if not (value := read_number(word, place, ".")).is_integer():
        raise InputError(f"{place}: {quoted(word)} is not a whole number.")
    return int(value)


def split_blocks(text: str) -> list[Block]:
    """The file's blocks in order. Their numbers are left as text, so this is quick."""
    text = "\n" + text
    matches: list[re.Match[str]] = []
    section = ""
    for count, match in enumerate(_KEYWORD_LINE.finditer(text)):
        if not _is_named_node(match[1], section):
            matches.append(match)
            section = _keyword_and_value(match[1])[0]
        if len(matches) > _MOST_KEYWORDS or count > _MOST_WORD_LINES:
            raise InputError("This is not a VRPLIB file: too many of its lines start with a word.")

    blocks, line, position = [], 0, 0
    ends = [match.start() for match in matches[1:]] + [len(text)]
    for match, end in zip(matches, ends, strict=False):
        line += text.count("\n", position, match.end())
        position = match.end()
        keyword, value = _keyword_and_value(match[1])
        blocks.append(Block(keyword, line, value, _REMARK.sub("", text[position:end])))
    return blocks


def by_keyword(blocks: list[Block]) -> dict[str, Block]:
    """The blocks that we know. Numbers that belong to none of them are refused."""
    found: dict[str, Block] = {}
    for block in blocks:
        stray = None if block.is_section else next(numbered_lines(block.body, block.line), None)
        if stray and block.keyword != "COMMENT":
            fault = f"Line {stray[0]}: {quoted(stray[1])} is outside any section"
            raise InputError(f"{fault}; it follows {quoted(block.keyword)} on line {block.line}.")
        if block.keyword not in KNOWN:
            continue
        earlier = found.setdefault(block.keyword, block)
        conflicts = block.is_section or block.value != earlier.value
        if earlier is not block and conflicts and block.keyword != "COMMENT":
            raise InputError(f"{block.place}: line {earlier.line} has already given this.")
    return found


def _is_named_node(line: str, section: str) -> bool:
    """Whether a line that starts with a word is a row of the section above it."""
    if section not in KNOWN or not section.endswith("_SECTION") or section.startswith("EDGE"):
        return False
    keyword = _keyword_and_value(line)[0]
    if keyword in KNOWN or keyword.endswith("_SECTION") or names_route_limit(keyword):
        return False
    if section == "DEPOT_SECTION":
        return not re.search("[:=]", line)
    return bool(_ENDS_IN_NUMBER.fullmatch(line[:1000]))


def _keyword_and_value(line: str) -> tuple[str, str]:
    first = _FIRST_WORD.match(line)
    assert first  # the line starts with a letter
    keyword, value = first[1].upper(), first[2]
    if several := _SEVERAL_WORDS.match(line[:1000]):  # such as "Edge weight type: ATT"
        joined = re.sub("[ -]+", "_", (several[1] or several[3]).strip()).upper()
        if joined != keyword and (keyword not in KNOWN or joined.endswith("_SECTION")):
            keyword, value = joined, several[2] or ""
    return keyword, value.strip()
