"""The blocks of a worked solution. Their text is plain: each format does its own escaping."""

from dataclasses import dataclass
from typing import Literal

from pydantic import JsonValue


@dataclass(frozen=True)
class Heading:
    """Level 1 is the assignment, 2 a question, 3 a part of its solution."""

    text: str
    level: int = 3
    type: Literal["heading"] = "heading"


@dataclass(frozen=True)
class Paragraph:
    text: str
    type: Literal["paragraph"] = "paragraph"


@dataclass(frozen=True)
class Listing:
    """Lines kept as they are: a grammar, a derivation."""

    text: str
    type: Literal["listing"] = "listing"


@dataclass(frozen=True)
class Grid:
    """A table. A cell may hold several lines."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    type: Literal["grid"] = "grid"


@dataclass(frozen=True)
class Drawing:
    """A tree as nested lists: `[label, child, …]`, where a leaf is a string."""

    tree: JsonValue
    type: Literal["drawing"] = "drawing"


Block = Heading | Paragraph | Listing | Grid | Drawing
