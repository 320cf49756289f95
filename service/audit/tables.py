from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from service.storage.columns import JsonText, Serial, Table
from service.students.tables import belongs_to_student


class AuditEvent(Table):
    __tablename__ = "audit_events"
    __table_args__ = (
        belongs_to_student(),
        Index(None, "course_id", "id"),
        Index(None, "course_id", "student"),
    )

    id: Mapped[Serial]
    course_id: Mapped[str] = mapped_column(ForeignKey("courses.id"))
    at: Mapped[datetime]
    actor: Mapped[str]
    action: Mapped[str]
    assignment: Mapped[str | None]
    student: Mapped[str | None]
    details: Mapped[dict[str, Any]] = mapped_column(JsonText)
