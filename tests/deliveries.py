"""Background work done on the spot, for tests that run without the job engine."""

from service.delivery.sending import due_receivers, send_some


def send_due(services):
    """Send whatever is due by the services' clock."""
    with services.database.reading() as session:
        receivers = due_receivers(session, services.now())
    for receiver in receivers:
        while send_some(services, receiver):
            pass
