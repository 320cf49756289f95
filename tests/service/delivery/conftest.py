from tests.browser import browser, new_page, page  # noqa: F401
from tests.deliveries import listener, settings  # noqa: F401
