"""What runs on Gradescope: the student's upload in, `results.json` out."""

import json
import sys
from pathlib import Path

from pydantic import JsonValue

import grader
from service.offline.console import visible
from service.offline.files import SUFFIXES, BadFile, files_in, read_submission
from service.offline.wording import feedback_text, question_text


def main(root: Path) -> None:
    results = root / "results" / "results.json"
    results.parent.mkdir(exist_ok=True)
    results.write_text(json.dumps(_results(root), indent=2), encoding="ascii")


def _results(root: Path) -> dict[str, JsonValue]:
    """Grade the upload. One that cannot be read earns nothing, and is told why."""
    assignment = grader.load_assignment(json.loads((root / "source/assignment.json").read_bytes()))
    student = _student(root) if assignment.varies else None
    try:
        submission = read_submission(_upload(root / "submission"))
        answers = submission.answers
        notes = [*submission.warnings, *map(str, assignment.unknown_questions(answers))]
    except BadFile as error:
        answers, notes = {}, ["Your upload could not be read.", *error.causes]
    if student is not None:
        notes.append(f"The questions below were generated for {student}.")
    result = grader.grade(assignment, answers, student=student)
    pairs = zip(grader.describe(assignment, student=student), result.questions, strict=True)
    return {
        "score": result.score,
        "output": visible("\n".join(notes)),
        "output_format": "text",
        "visibility": "visible",
        "tests": [_test(number, *pair) for number, pair in enumerate(pairs, start=1)],
    }


def _student(root: Path) -> str:
    """Take the email that Gradescope knows, never a name in the upload. Of a group, the first."""
    users = json.loads((root / "submission_metadata.json").read_bytes())["users"]
    # An instructor's test of the autograder has no users.
    return min((str(user["email"]).lower() for user in users), default="instructor")


def _upload(folder: Path) -> Path:
    # A link in an uploaded archive could point at the assignment, which holds the model answers.
    files = [file for file in files_in(folder) if file.resolve().is_relative_to(folder.resolve())]
    candidates = [file for file in files if file.suffix.lower() in SUFFIXES] or files
    if len(candidates) != 1:
        found = ", ".join(file.name for file in candidates[:10]) or "none"
        raise BadFile(folder, [f"Upload one .json or .yaml file of answers. Found: {found}."])
    return candidates[0]


def _test(number: int, view: grader.QuestionView, result: grader.QuestionResult) -> JsonValue:
    verdict = f"Result: {result.status.replace('_', ' ')}"
    return {
        "name": result.id,
        "name_format": "text",
        "number": str(number),
        "score": result.score,
        "max_score": result.max_score,
        "status": "passed" if result.status == "correct" else "failed",
        "output": visible(f"{question_text(view)}\n\n{verdict}\n{feedback_text(result)}".strip()),
        "output_format": "text",
    }


if __name__ == "__main__":
    main(Path(sys.argv[1]))
