import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With PARSEGRADE_TEST_NO_SKIP set, a test that would skip fails instead."""
    report = yield
    if report.skipped and os.environ.get("PARSEGRADE_TEST_NO_SKIP"):
        report.outcome = "failed"
        report.longrepr = f"PARSEGRADE_TEST_NO_SKIP allows no skip. {report.longrepr}"
    return report
