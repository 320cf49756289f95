"""Loading a submission together with what the macros need to show it."""

from dataclasses import dataclass

from pydantic import JsonValue

import grader
from service.assignments.viewing import AssignmentView, get_assignment
from service.auth.callers import Caller
from service.context import Services
from service.submissions.reading import get_submission
from service.submissions.submitting import Answers, preview
from service.submissions.views import MarkedQuestion, SubmissionView


@dataclass(frozen=True)
class ShownAnswer:
    marked: MarkedQuestion
    question: grader.QuestionView | None
    """None if the question has since been removed, or changed its kind."""
    written: JsonValue
    value: JsonValue
    """The answer in its plain form; None if it cannot be read."""
    anchor: str


@dataclass(frozen=True)
class ShownSubmission:
    submission: SubmissionView
    assignment: AssignmentView
    answers: list[ShownAnswer]


def show_submission(services: Services, caller: Caller, *, submission: str) -> ShownSubmission:
    """Load a submission as the caller may see it. Pass each of `answers` to `work.marked`."""
    view = get_submission(services, caller, submission=submission)
    where = {"course": view.course, "assignment": view.assignment}
    assignment = get_assignment(services, caller, **where, student=view.student)
    asked = {(question.id, question.kind): question for question in assignment.questions}
    known = {key: view.answers[key] for key, _ in asked if key in view.answers}
    read = preview(services, caller, **where, work=Answers(student=view.student, answers=known))
    values = {reading.id: reading.value for reading in read.questions}
    answers = []
    for number, marked in enumerate(view.questions, 1):
        question = asked.get((marked.id, marked.kind))
        value = values.get(marked.id) if question and marked.status != "unreadable" else None
        answers.append(
            ShownAnswer(marked, question, view.answers.get(marked.id), value, f"q{number}")
        )
    return ShownSubmission(view, assignment, answers)
