"""Where each of a course's assignments stands."""

from collections import Counter
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field
from sqlalchemy import distinct, func, select

from service.assignments.scope import OpenAssignment, assignments_of
from service.assignments.terms import terms_for
from service.auth.callers import STAFF, Caller
from service.context import Services
from service.courses.scope import open_course
from service.review.queue import review_queue
from service.students.tables import Student
from service.submissions.tables import Submission

State = Literal["hidden", "scheduled", "open", "late", "closed"]


class AssignmentState(BaseModel):
    id: str
    title: str
    state: State = Field(description="For a student without an extension.")
    release: datetime | None
    due: datetime | None
    max_score: float


class AssignmentProgress(AssignmentState):
    handed_in: int = Field(description="How many students have.")
    waiting: int = Field(description="Entries in the queue.")


class Overview(BaseModel):
    students: int
    assignments: list[AssignmentProgress]


def course_overview(services: Services, caller: Caller, *, course: str) -> Overview:
    counting = select(Submission.assignment_id, func.count(distinct(Submission.student)))
    with services.database.reading() as session:
        open_course(session, caller, course, STAFF)
        assignments = assignments_of(session, course)
        students = session.scalar(select(func.count(Student.id)).filter_by(course_id=course))
        by_assignment = counting.filter_by(course_id=course).group_by(Submission.assignment_id)
        handed_in = dict(session.execute(by_assignment).all())
    waiting = Counter(each.assignment for each in review_queue(services, caller, course=course))
    progress = [
        AssignmentProgress(
            **dict(state_of(each, services.now())),
            handed_in=handed_in.get(each.id, 0),
            waiting=waiting[each.slug],
        )
        for each in assignments
    ]
    return Overview(students=students or 0, assignments=progress)


def state_of(assignment: OpenAssignment, now: datetime) -> AssignmentState:
    spec, terms = assignment.spec, terms_for(assignment, None)
    state: State
    if not assignment.is_released(now):
        state = "hidden" if spec.hidden else "scheduled"
    elif terms.is_over(now):
        state = "closed"
    else:
        state = "late" if terms.due and now > terms.due else "open"
    return AssignmentState(
        id=assignment.slug,
        title=spec.title,
        state=state,
        release=spec.release and assignment.in_utc(spec.release),
        due=terms.due,
        max_score=spec.max_score,
    )
