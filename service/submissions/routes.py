from typing import Annotated

from fastapi import Header, Query, Response
from pydantic import AfterValidator

import grader
from service.api.routing import (
    ASSIGNMENT,
    SUBMISSION,
    AssignmentId,
    CourseId,
    OfStudent,
    RowId,
    Site,
    Who,
    api_router,
)
from service.fields import Line, PageSize
from service.submissions import reading, submitting
from service.submissions.reading import SubmissionPage
from service.submissions.submitting import Answers, Work
from service.submissions.views import SubmissionView

router = api_router("Submissions")


def _unquoted(key: str) -> str:
    """The IETF draft quotes the key and most clients do not. Both spell the same key."""
    return key[1:-1] if len(key) > 2 and key[0] == key[-1] == '"' else key


IdempotencyKey = Annotated[Line, AfterValidator(_unquoted)]


@router.post(f"{ASSIGNMENT}/submissions", status_code=201)
def submit(
    site: Site,
    who: Who,
    course: CourseId,
    assignment: AssignmentId,
    work: Work,
    response: Response,
    idempotency_key: Annotated[IdempotencyKey | None, Header()] = None,
) -> SubmissionView:
    """Hand in work. 201 means that it is graded and on disk.

    The same `Idempotency-Key` and body give the same submission again, and use no attempt.
    """
    receipt = submitting.submit(
        site, who, course=course, assignment=assignment, work=work, idempotency_key=idempotency_key
    )
    response.headers["Location"] = SUBMISSION.format(submission=receipt.submission.id)
    if receipt.replayed:
        response.headers["Idempotent-Replayed"] = "true"
    return receipt.submission


@router.post(f"{ASSIGNMENT}/preview")
def preview(
    site: Site, who: Who, course: CourseId, assignment: AssignmentId, work: Answers
) -> grader.Preview:
    """How each answer is read, or why it cannot be. No marks, nothing stored, no attempt used."""
    return submitting.preview(site, who, course=course, assignment=assignment, work=work)


@router.get(f"{ASSIGNMENT}/submissions")
def list_submissions(
    site: Site,
    who: Who,
    course: CourseId,
    assignment: AssignmentId,
    student: OfStudent = None,
    cursor: str | None = None,
    limit: Annotated[PageSize, Query()] = 50,
) -> SubmissionPage:
    """Submissions, oldest first. A student gets only their own."""
    return reading.list_submissions(
        site, who, course=course, assignment=assignment, student=student, cursor=cursor, limit=limit
    )


@router.get(SUBMISSION)
def get_submission(site: Site, who: Who, submission: RowId) -> SubmissionView:
    """One submission. A student gets only their own."""
    return reading.get_submission(site, who, submission=submission)
