"""The gate in front of every reader: only plain JSON within the stated limits gets through."""

import math
import re
from collections.abc import Mapping

from pydantic import JsonValue

from grader.errors import Unreadable
from grader.limits import MAX_ANSWER_CHARACTERS, MAX_NESTING

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


def screen(value: object, max_characters: int = MAX_ANSWER_CHARACTERS) -> JsonValue:
    """Copy `value` as plain JSON, or raise Unreadable naming the limit or the fault."""
    remaining = max_characters

    def spend(characters: int) -> None:
        nonlocal remaining
        remaining -= characters
        if remaining < 0:
            raise Unreadable(f"This is longer than the limit of {max_characters:,} characters.")

    def text(item: str) -> str:
        spend(max(len(item), 1))
        if found := _NOT_TEXT.search(item):
            line = item.count("\n", 0, found.start()) + 1
            column = found.start() - item.rfind("\n", 0, found.start())
            raise Unreadable(
                f"The character U+{ord(found.group()):04X} is not text. Delete it, or save the "
                "file as UTF-8.",
                f"line {line}, column {column}",
            )
        return item

    def copy(item: object, depth: int) -> JsonValue:
        if isinstance(item, str):
            return text(item)
        spend(1)
        if item is None or isinstance(item, bool):
            return item
        if isinstance(item, int | float):
            if abs(item) < 1e18 and math.isfinite(item):
                return item
            raise Unreadable("A number here is too large, or is not a number.")
        if depth >= MAX_NESTING:
            raise Unreadable(f"This is nested deeper than the limit of {MAX_NESTING} levels.")
        if isinstance(item, Mapping):
            return {text(str(copy(key, depth + 1))): copy(item[key], depth + 1) for key in item}
        if isinstance(item, list | tuple):
            return [copy(each, depth + 1) for each in item]
        if isinstance(item, set | frozenset):
            return sorted((copy(each, depth + 1) for each in item), key=repr)
        raise Unreadable(f"A value of type {type(item).__name__} is not JSON.")

    return copy(value, 0)
