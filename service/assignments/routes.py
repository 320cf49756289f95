from typing import Annotated

from fastapi import Body, Response
from pydantic import SkipValidation

import grader
from service.api.routing import (
    ASSIGNMENT,
    COURSE,
    AssignmentId,
    CourseId,
    OfStudent,
    Site,
    Who,
    api_router,
    created_or_replaced,
)
from service.assignments import saving, viewing
from service.assignments.viewing import AssignmentSummary, AssignmentView, Solutions

router = api_router("Assignments")

_EXAMPLE = {
    "title": "FIRST sets",
    "grammar": "S -> A b\nA -> a A | ε",
    "questions": [{"id": "first", "kind": "first", "points": 4}],
}
# The grader validates it, in a grading process and with its own messages.
Source = Annotated[SkipValidation[grader.Assignment], Body(examples=[_EXAMPLE])]


@router.put(ASSIGNMENT, responses=created_or_replaced(AssignmentView))
def save_assignment(
    site: Site,
    who: Who,
    course: CourseId,
    assignment: AssignmentId,
    source: Source,
    response: Response,
) -> AssignmentView:
    """Create or replace an assignment, sent as JSON or YAML. For instructors.

    Submissions keep their marks until they are regraded.
    """
    saved = saving.save_assignment(site, who, course=course, assignment=assignment, source=source)
    response.status_code = 201 if saved.created else 200
    view = viewing.get_assignment(site, who, course=course, assignment=assignment)
    return view.model_copy(update={"warnings": saved.review.warnings})


@router.get(f"{COURSE}/assignments")
def list_assignments(site: Site, who: Who, course: CourseId) -> list[AssignmentSummary]:
    """The released assignments; for staff, the hidden ones too."""
    return viewing.list_assignments(site, who, course=course)


@router.get(ASSIGNMENT)
def get_assignment(
    site: Site, who: Who, course: CourseId, assignment: AssignmentId, student: OfStudent = None
) -> AssignmentView:
    """The questions, in the student's own variant. Only staff see a model answer."""
    return viewing.get_assignment(site, who, course=course, assignment=assignment, student=student)


@router.get(f"{ASSIGNMENT}/solutions")
def get_solutions(
    site: Site, who: Who, course: CourseId, assignment: AssignmentId, student: OfStudent = None
) -> Solutions:
    """Worked solutions. For staff, and for students once `policy.solutions` releases them."""
    return viewing.get_solutions(site, who, course=course, assignment=assignment, student=student)
