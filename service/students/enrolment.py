"""Making sure that a student has a row."""

from sqlalchemy.orm import Session

from service.storage.database import insert
from service.students.tables import Student


def enrol(session: Session, *, course: str, student: str) -> None:
    row = insert(session, Student).values(course_id=course, id=student)
    session.execute(row.on_conflict_do_nothing())
