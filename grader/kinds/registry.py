"""The question kinds. The kind `x` is the Task subclass with `kind = "x"` in `grader.kinds.x`."""

from functools import cache
from importlib import import_module

from grader.kinds.task import AnyTask

KINDS = (
    "nullable",
    "first",
    "follow",
    "ll1_table",
    "is_ll1",
    "ll1_trace",
    "left_recursion",
    "left_factoring",
    "make_ll1",
    "write_grammar",
    "disambiguate",
    "derivation",
    "parse_tree",
    "ast",
    "ambiguity",
    "membership",
    "backtracking_trace",
)


@cache
def task_type(kind: str) -> type[AnyTask]:
    """Return the class of one of KINDS."""
    members = vars(import_module(f"grader.kinds.{kind}")).values()
    return next(m for m in members if isinstance(m, type) and vars(m).get("kind") == kind)
