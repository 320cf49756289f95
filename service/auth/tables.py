from datetime import datetime

from sqlalchemy import ForeignKey, Index, Text
from sqlalchemy.orm import Mapped, mapped_column

from service.auth.callers import Role
from service.storage.columns import Table
from service.students.tables import belongs_to_student


class Token(Table):
    __tablename__ = "tokens"
    __table_args__ = (belongs_to_student(), Index(None, "course_id", "student"))

    id: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role] = mapped_column(Text)
    course_id: Mapped[str | None] = mapped_column(ForeignKey("courses.id"))
    student: Mapped[str | None]
    name: Mapped[str | None]
    created_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]
