"""Recording what is owed, in the transaction that causes it."""

from collections.abc import Iterable
from datetime import datetime
from functools import cache
from typing import Any

from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session

from service.assignments.scope import OpenAssignment
from service.context import Services
from service.delivery.channels import ASSIGNMENT_ID, COURSE_ID, Channel, Owed, channels
from service.delivery.tables import Delivery, Receiver
from service.storage.columns import new_id
from service.storage.database import insert


def listeners(session: Session, assignment: OpenAssignment) -> list[Channel]:
    """Find, in one query, the channels to which an assignment can owe something."""
    if not channels():
        return []
    about = {COURSE_ID.key: assignment.course, ASSIGNMENT_ID.key: assignment.id}
    answers = session.connection().execute(_who_listens(), about).one()
    return [each for each, listens in zip(channels().values(), answers, strict=True) if listens]


def owe(
    services: Services,
    session: Session,
    channel: Channel,
    assignment: OpenAssignment,
    owed: Iterable[Owed],
) -> None:
    """Record deliveries, or make them pending again. Each student must be enrolled."""
    # In one order, so that two transactions cannot each wait for a row of the other's.
    debts = sorted(owed)
    if not debts:
        return
    keys = sorted({debt.receiver for debt in debts})
    receivers = {key: _receiver_id(session, channel, key) for key in keys}
    fresh = _pending(services.now())
    rows = [
        fresh
        | {
            "id": new_id(),
            "receiver_id": receivers[debt.receiver],
            "course_id": assignment.course,
            "assignment_id": assignment.id,
            "student": debt.student,
            "subject": debt.subject,
            "label": debt.label,
            "revision": 1,
        }
        for debt in debts
    ]
    upsert = insert(session, Delivery).on_conflict_do_update(
        index_elements=["receiver_id", "assignment_id", "student", "subject"],
        set_=owed_again(services.now()),
    )
    session.connection().execute(upsert, rows)


def owed_again(now: datetime) -> dict[str, Any]:
    """Give the column values that make an existing delivery pending."""
    return _pending(now) | {"revision": Delivery.revision + 1}


def forget_receiver(session: Session, channel: Channel, key: str) -> None:
    """Delete a receiver with all its deliveries, sent or not."""
    # Deliveries first: a send that is being settled locks its rows in this order too.
    named = select(Receiver.id).filter_by(channel=channel.name, key=key)
    session.execute(delete(Delivery).where(Delivery.receiver_id.in_(named)))
    session.execute(delete(Receiver).filter_by(channel=channel.name, key=key))


def _pending(now: datetime) -> dict[str, Any]:
    return {"state": "pending", "owed_at": now, "due_at": now, "attempts": 0, "error": None}


@cache
def _who_listens() -> Select[*tuple[Any, ...]]:
    return select(*(each.listening.label(name) for name, each in channels().items()))


def _receiver_id(session: Session, channel: Channel, key: str) -> int:
    named = select(Receiver.id).filter_by(channel=channel.name, key=key)
    while (found := session.scalar(named.with_for_update(read=True, key_share=True))) is None:
        new = insert(session, Receiver).values(channel=channel.name, key=key, failures=0)
        session.execute(new.on_conflict_do_nothing())
    return found
