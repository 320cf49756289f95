"""Blocks as Markdown with pipe tables, in which every symbol stays text."""

import re
from collections.abc import Iterable

from grader.worked.blocks import Block, Drawing, Grid, Heading, Listing, Paragraph
from grader.worked.text import outline

# $ is here because many renderers read it as the start of a formula.
_INLINE_MARKUP = re.compile(r"[\\`*_\[\]<|$&~#]")
_OPENS_A_BLOCK = re.compile(r"^(\d+(?=[.)])|(?=[-+>=]))")


def as_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * level} {_escape(' '.join(text.split()))}"
        case Paragraph(text):
            lines = (_escape(line.strip()) for line in text.splitlines() if line.strip())
            return "\\\n".join(_OPENS_A_BLOCK.sub(r"\1\\", line) for line in lines)
        case Listing(text):
            return _fenced(text)
        case Drawing(tree):
            return _fenced(outline(tree))
        case Grid(header, rows):
            return "\n".join([_row(header), "|" + " --- |" * len(header), *map(_row, rows)])


def _escape(text: str) -> str:
    return _INLINE_MARKUP.sub(r"\\\g<0>", text)


def _fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{text}\n{fence}"


def _row(cells: tuple[str, ...]) -> str:
    return "| " + " | ".join("<br>".join(_escape(cell).splitlines()) for cell in cells) + " |"
