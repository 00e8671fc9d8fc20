"""XML, with no entity ever expanded, and TSPLIB's edition in it."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.roads import no_roads, with_roads
from dsraco.problem.validation import float_array


def elements(text: str, *tags: str) -> Iterator[Element]:
    """Those with one of the tags, in any namespace. Each is emptied once it has been used."""
    if "<!ENTITY" in text or "<!ATTLIST" in text:
        raise InputError("The XML defines entities or attributes of its own, which is not allowed.")
    # The parser reads an unfinished tag again with each piece, so there are few pieces.
    parser: Any = XMLPullParser()
    text, size = text.lstrip(), 2**16 + len(text) // 20
    try:
        for start in range(0, len(text) + size, size):
            parser.feed(text[start : start + size]) if start < len(text) else parser.close()
            for _, element in parser.read_events():
                element.tag = element.tag.rpartition("}")[2]
                if element.tag in tags:
                    yield element
                    element.clear()
    except ParseError as error:
        raise InputError(f"The XML is damaged or cut off: {error}.") from None


def read_tsplib_xml(text: str, answers: Answers) -> Draft:
    """Each vertex lists its edges. An edge has a cost, and the number of its other end from 0."""
    matrix, places = no_roads(size := text.count("<vertex")), [f"Vertex {k}" for k in range(size)]
    for vertex, place, row in zip(elements(text, "vertex"), places, matrix, strict=False):
        ends = float_array([edge.text for edge in vertex], f"{place}: the ends of its edges")
        if not np.isin(ends, np.arange(size)).all():
            raise InputError(f"{place}: an edge must end at a vertex from 0 to {size - 1}.")
        row[ends.astype(int)] = float_array([e.get("cost", "") for e in vertex], f"{place}: costs")
    name = next((each.text or "" for each in elements(text, "name", "vertex")), "").strip()
    return with_roads(Draft(places, matrix=matrix, name=name, says_tsp=True), answers, "TSPLIB")
