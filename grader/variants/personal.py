"""One student's own copy of an assignment."""

from collections.abc import Mapping
from dataclasses import dataclass

from grader.assignment import Assignment


@dataclass(frozen=True)
class Personal:
    """`assignment` has nothing left to generate; `given` is what was drawn for it."""

    assignment: Assignment
    given: dict[str, str]


def personalise(assignment: Assignment, student: str | None, given: Mapping[str, str]) -> Personal:
    return Personal(assignment, {})
