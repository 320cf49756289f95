from sqlalchemy import ForeignKey, ForeignKeyConstraint
from sqlalchemy.orm import Mapped, mapped_column

from service.storage.columns import Table


class Student(Table):
    """Somebody on the roster, given a token, or named in a submission."""

    __tablename__ = "students"

    course_id: Mapped[str] = mapped_column(ForeignKey("courses.id"), primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str | None]
    email: Mapped[str | None]
    username: Mapped[str | None]
    section: Mapped[str | None]
    lms_id: Mapped[str | None]
    """The LMS's own number for the student, where its gradebook matches on one."""


def belongs_to_student() -> ForeignKeyConstraint:
    """Tie a table's `course_id` and `student` to the student, so that erasing them erases it."""
    return ForeignKeyConstraint(
        ["course_id", "student"], ["students.course_id", "students.id"], ondelete="CASCADE"
    )
