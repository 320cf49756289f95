from tests.deliveries import listener, settings  # noqa: F401
