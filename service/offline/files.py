"""Assignments and submissions as files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from pydantic import JsonValue

import grader

MAX_FILE_BYTES = 2_000_000
SUFFIXES = (".json", ".yaml", ".yml")


class BadFile(Exception):
    """A file cannot be used. Its text has one line for each cause, led by the file's name."""

    def __init__(self, path: Path, causes: Iterable[object]) -> None:
        self.causes = [str(cause) for cause in causes]
        super().__init__("\n".join(f"{path}: {cause}" for cause in self.causes))


@dataclass(frozen=True)
class Submission:
    student: str | None
    answers: Mapping[str, JsonValue]
    warnings: list[str]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadFile(path, [f"Cannot read this file: {error.strerror}."]) from None
    if len(data) > MAX_FILE_BYTES:
        raise BadFile(path, [f"This file is over the limit of {MAX_FILE_BYTES:,} bytes."])
    return data


def load_assignment(path: Path, data: bytes) -> grader.Assignment:
    try:
        return grader.load_assignment(_read_document(path, data))
    except grader.AssignmentError as error:
        raise BadFile(path, error.problems) from None


def read_submission(path: Path) -> Submission:
    data = read_bytes(path)
    document = _read_document(path, data)
    shape = 'A submission looks like {"student": "s123", "answers": {"question id": …}}.'
    if not isinstance(document, dict):
        raise BadFile(path, [shape])
    student, answers = document.get("student"), document.get("answers")
    causes = [f'Unknown key "{k[:100]}".' for k in document if k not in ("student", "answers")][:20]
    if not isinstance(answers, dict):
        causes.append('"answers" must give each question\'s id with its answer.')
    if student is not None and not _is_id(student):
        causes.append('"student" must be one line of text.')
    if causes or not isinstance(answers, dict):
        raise BadFile(path, [*causes, shape])
    name = None if student is None else str(student).strip()
    return Submission(name, answers, encoding_warnings(data))


def encoding_warnings(data: bytes) -> list[str]:
    """Warn of a file that is not Unicode: code pages look alike, and a Greek ε would read as å."""
    is_unicode = b"\0" in data or data.decode(errors="ignore").encode() == data
    return [] if is_unicode else ["Read as Windows-1252. If it is not, save it as UTF-8."]


def files_in(folder: Path) -> list[Path]:
    """List the files in and under a folder, without the hidden ones that systems leave there."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    )


def _is_id(value: JsonValue) -> bool:
    return type(value) in (str, int) and len(str(value).strip().splitlines()) == 1


def _read_document(path: Path, data: bytes) -> JsonValue:
    try:
        return grader.read_document(data, path.name)
    except grader.Unreadable as error:
        raise BadFile(path, [error]) from None
