"""What the pages of TAs and instructors share. Their macros are in courses/staff.html."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Query

from service.api.routing import AssignmentId, CourseId, Site, Who
from service.assignments.scope import open_assignment
from service.auth.callers import INSTRUCTORS, STAFF, Caller
from service.context import Services
from service.courses.scope import open_course
from service.reports.overview import AssignmentState, state_of
from service.students.roster import list_students

COURSE_PAGE = "/staff/courses/{course}"
ASSIGNMENT_PAGE = COURSE_PAGE + "/assignments/{assignment}"

Item = TypeVar("Item")


def _staff(site: Site, who: Who, course: CourseId) -> Caller:
    with site.database.reading() as session:
        open_course(session, who, course, STAFF)
    return who


Staff = Annotated[Caller, Depends(_staff)]
"""The caller, refused before any field of the form is looked at unless they teach the course."""


def _instructor(who: Staff) -> Caller:
    who.require(INSTRUCTORS)
    return who


Instructor = Annotated[Caller, Depends(_instructor)]
PageNumber = Annotated[int, Query(ge=1)]


@dataclass(frozen=True)
class Paged(Generic[Item]):
    items: Sequence[Item]
    number: int
    last: int
    total: int


def paged(items: Sequence[Item], number: int, size: int = 50) -> Paged[Item]:
    """Cut out one page. A number past the end gives the last."""
    last = max(math.ceil(len(items) / size), 1)
    number = max(min(number, last), 1)
    return Paged(items[(number - 1) * size : number * size], number, last, len(items))


def matches(search: str, *texts: str | None) -> bool:
    """Say whether every word of `search` is in one of `texts`, in any case."""
    searched = " ".join(filter(None, texts)).casefold()
    return all(word in searched for word in search.casefold().split())


def names_in(services: Services, caller: Caller, course: str) -> dict[str, str | None]:
    return {each.id: each.name for each in list_students(services, caller, course=course)}


def _assignment(
    site: Site, who: Staff, course: CourseId, assignment: AssignmentId
) -> AssignmentState:
    now = site.now()
    with site.database.reading() as session:
        return state_of(open_assignment(session, who, course, assignment, STAFF, now=now), now)


Heading = Annotated[AssignmentState, Depends(_assignment)]
"""The assignment that the address names, as the top of each of its pages shows it."""
