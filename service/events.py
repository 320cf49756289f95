"""What other systems are owed when something happens, recorded in the same transaction."""

from collections.abc import Collection

from sqlalchemy.orm import Session

from service.assignments.scope import OpenAssignment
from service.context import Services
from service.submissions.records import Record


def submission_stored(
    services: Services, session: Session, assignment: OpenAssignment, record: Record
) -> None:
    """A new submission was graded and stored."""
    grades_changed(services, session, assignment, [record.submission.student])


def grades_changed(
    services: Services,
    session: Session,
    assignment: OpenAssignment,
    students: Collection[str] | None,
) -> None:
    """The grade that counts may have changed for `students`, or for anybody if that is None."""
