"""The formats in which blocks can be laid out."""

from collections.abc import Iterable
from typing import Literal

from grader.worked.blocks import Block
from grader.worked.latex import as_latex
from grader.worked.markdown import as_markdown
from grader.worked.text import as_text

Format = Literal["text", "markdown", "latex"]

_WRITERS = {"text": as_text, "markdown": as_markdown, "latex": as_latex}


def render(blocks: Iterable[Block], format: Format) -> str:
    if format not in _WRITERS:
        raise ValueError(f"format must be one of {', '.join(_WRITERS)}, not {format!r}")
    return _WRITERS[format](blocks)
