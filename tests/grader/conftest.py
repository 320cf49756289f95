import pytest

from grader.memo import Memo


@pytest.fixture
def monkeypatch(monkeypatch):
    """A test that changes the grader must neither get remembered marks nor leave any."""
    monkeypatch.setattr("grader.grading._memo", Memo(max_bytes=0))
    return monkeypatch
