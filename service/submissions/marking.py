"""The work that a grading process does for a submission."""

from collections.abc import Mapping
from typing import NamedTuple

from pydantic import JsonValue

import grader
from service.submissions.tables import Marks


class Marked(NamedTuple):
    marks: Marks
    result: str


def mark(spec: grader.Assignment, answers: Mapping[str, JsonValue]) -> Marked:
    result = grader.grade(spec, answers, feedback="full")
    marks: Marks = {q.id: (q.score, q.max_score, q.status) for q in result.questions}
    return Marked(marks, result.model_dump_json(exclude_defaults=True))


def any_was_read(marks: Marks) -> bool:
    return any(status not in ("unanswered", "unreadable") for _, _, status in marks.values())
