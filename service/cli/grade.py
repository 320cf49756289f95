"""`parsegrade grade`: submission files graded without a server."""

import json
from pathlib import Path
from textwrap import indent

import click

import grader
from service.offline.console import assignment_or_exit, say, warn
from service.offline.files import SUFFIXES, BadFile, files_in, read_submission
from service.offline.wording import feedback_text, marks


@click.command("grade")
@click.argument("path", metavar="ASSIGNMENT", type=click.Path(path_type=Path))
@click.argument(
    "submissions", metavar="SUBMISSION...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option("--json", "as_json", is_flag=True, help="Print one result a line, as JSON.")
@click.option("--student", help="Grade as this student, whoever the files name.")
@click.option(
    "--feedback",
    type=click.Choice(["score", "hints", "full"]),
    help="The feedback level.  [default: the assignment's]",
)
def command(
    path: Path,
    submissions: tuple[Path, ...],
    as_json: bool,
    student: str | None,
    feedback: grader.Level | None,
) -> None:
    """Grade submission files, or the JSON and YAML files in folders.

    A file that cannot be graded is named, the rest are graded, and the exit status is 1.
    """
    assignment = assignment_or_exit(path)
    failed = False
    for file in (file for named in submissions for file in _files(named, path)):
        try:
            name, result = _grade_file(assignment, file, student, feedback)
        except BadFile as error:
            say(str(error), err=True)
            failed = True
            continue
        say((_as_json if as_json else _as_text)(file, name, result))
    if failed:
        raise click.exceptions.Exit(1)


def _files(named: Path, assignment: Path) -> list[Path]:
    """Open a folder, naming what is passed over. One without submissions is left to be refused."""
    if not named.is_dir():
        return [named]
    found = []
    for file in files_in(named):
        if file.suffix.lower() not in SUFFIXES:
            warn(file, ["Skipped, as it is not named .json or .yaml."])
        elif not file.samefile(assignment):
            found.append(file)
    return found or [named]


def _grade_file(
    assignment: grader.Assignment, file: Path, student: str | None, feedback: grader.Level | None
) -> tuple[str | None, grader.Result]:
    if file.is_dir():
        raise BadFile(file, ["This folder holds no .json or .yaml submissions."])
    submission = read_submission(file)
    if unknown := assignment.unknown_questions(submission.answers):
        raise BadFile(file, unknown)
    warn(file, submission.warnings)
    name = submission.student if student is None else student
    if name is None and assignment.varies:
        warn(file, ['No "student" is named, so the sample variant is used.'])
    return name, grader.grade(assignment, submission.answers, student=name, feedback=feedback)


def _as_json(file: Path, student: str | None, result: grader.Result) -> str:
    line = {"student": student, "file": str(file), **result.model_dump(mode="json")}
    return json.dumps(line, ensure_ascii=False)


def _as_text(file: Path, student: str | None, result: grader.Result) -> str:
    lines = [f"{student} ({file}): {marks(result)}" if student else f"{file}: {marks(result)}"]
    for question in result.questions:
        lines.append(f"  {question.id}: {marks(question)}, {question.status.replace('_', ' ')}")
        if details := feedback_text(question):
            lines.append(indent(details, "    "))
    return "\n".join(lines)
