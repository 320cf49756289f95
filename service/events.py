"""What other systems are owed when something happens, recorded in the same transaction."""

from collections.abc import Collection

from sqlalchemy.orm import Session

from service.assignments.scope import OpenAssignment
from service.context import Services
from service.delivery.owing import listeners, owe
from service.submissions.records import Record


def submission_stored(
    services: Services, session: Session, assignment: OpenAssignment, record: Record
) -> None:
    """A new submission was graded and stored."""
    new = record.submission
    for channel in listeners(session, assignment):
        owed = [
            *channel.submission_stored(services, session, assignment, new),
            *channel.grades_changed(services, session, assignment, [new.student]),
        ]
        owe(services, session, channel, assignment, owed)


def submissions_changed(
    services: Services, session: Session, assignment: OpenAssignment, serials: Collection[int]
) -> None:
    """An override or a regrade changed these submissions. Call `grades_changed` as well."""
    for channel in listeners(session, assignment):
        owed = channel.submissions_changed(services, session, assignment, serials)
        owe(services, session, channel, assignment, owed)


def grades_changed(
    services: Services,
    session: Session,
    assignment: OpenAssignment,
    students: Collection[str] | None,
) -> None:
    """The grade that counts may have changed for `students`, or for anybody if that is None."""
    for channel in listeners(session, assignment):
        owed = channel.grades_changed(services, session, assignment, students)
        owe(services, session, channel, assignment, owed)
