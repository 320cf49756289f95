from tests.deliveries import listener  # noqa: F401
