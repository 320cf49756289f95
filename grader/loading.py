"""From what an instructor wrote to an assignment whose every question can be answered."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache

from pydantic import BaseModel, ValidationError

from grader.assignment import Assignment, Late, Policy, Question
from grader.errors import AssignmentError, Problem, QuestionError, Unreadable, suggest
from grader.kinds.registry import task_type
from grader.kinds.task import AnyTask
from grader.limits import MAX_ANSWER_CHARACTERS
from grader.notation.grammars import GrammarReading, read_grammar
from grader.screening import screen

AssignmentLike = Assignment | Mapping[str, object]

_MODEL_AT: dict[tuple[str | int, ...], type[BaseModel]] = {
    (): Assignment,
    ("policy",): Policy,
    ("policy", "late"): Late,
}


def load_assignment(source: object) -> Assignment:
    """Check an assignment, given as a mapping or a model; raise AssignmentError if it is faulty."""
    assignment = parse_assignment(source)
    tasks_of(assignment)
    return assignment


def parse_assignment(source: object) -> Assignment:
    """Check an assignment's shape alone."""
    if isinstance(source, Assignment):
        return source
    if not isinstance(source, Mapping):
        message = 'An assignment is a mapping with the keys "title" and "questions".'
        raise AssignmentError([Problem(at="", message=message)])
    try:
        return Assignment.model_validate(screen(_dates_as_text(source), 5 * MAX_ANSWER_CHARACTERS))
    except Unreadable as error:
        raise AssignmentError([Problem(at="", message=error.message)]) from None
    except ValidationError as error:
        known = {at: list(model.model_fields) for at, model in _MODEL_AT.items()}
        raise AssignmentError(_problems(error, known)) from None


def tasks_of(assignment: Assignment) -> list[AnyTask]:
    """Build each question's task, or raise AssignmentError with every question's fault."""
    tasks: list[AnyTask] = []
    problems: list[Problem] = []
    for question in assignment.questions:
        try:
            tasks.append(_task_of(assignment, question))
        except AssignmentError as error:
            problems += error.problems
    if problems:
        raise AssignmentError(dict.fromkeys(problems))
    return tasks


def grammar_of(assignment: Assignment, question: Question) -> GrammarReading:
    """Read the grammar that a question uses."""
    text = assignment.grammar if question.grammar is None else question.grammar
    place = grammar_place(assignment, question)
    if text is None:
        message = "Give a grammar, here or for the whole assignment."
        raise AssignmentError([Problem(at=place, message=message)])
    try:
        return _read_grammar(text)
    except Unreadable as error:
        at = f"{place}, {error.at}" if error.at else place
        raise AssignmentError([Problem(at=at, message=error.message)]) from None


def grammar_place(assignment: Assignment, question: Question) -> str:
    shared = question.grammar is None and assignment.grammar is not None
    return "grammar" if shared else f"{question_place(question)}, grammar"


def question_place(question: Question) -> str:
    return f'question "{question.id}"'


_read_grammar = lru_cache(maxsize=512)(read_grammar)


def _task_of(assignment: Assignment, question: Question) -> AnyTask:
    place = question_place(question)
    kind = task_type(question.kind)
    reading = grammar_of(assignment, question)
    try:
        task = _build_task(question.kind, reading, json.dumps(question.model_extra, sort_keys=True))
        if kind.needs_prompt and not (question.prompt or "").strip():
            raise QuestionError("prompt", "Students see only the prompt, so one is needed.")
    except QuestionError as error:
        problem = Problem(at=f"{place}, {error.key}", message=error.message)
        raise AssignmentError([problem]) from None
    except ValidationError as error:
        known = [*Question.model_fields, *kind.keys_model.model_fields]
        raise AssignmentError(_problems(error, {(): known}, f"{place}, ")) from None
    return task


@lru_cache(maxsize=512)
def _build_task(kind: str, reading: GrammarReading, keys: str) -> AnyTask:
    task = task_type(kind)
    return task(task.keys_model.model_validate(json.loads(keys)), reading.grammar)


def _dates_as_text(value: object, depth: int = 3) -> object:
    """Let callers pass the datetimes that an ordinary YAML loader makes."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping) and depth:
        return {key: _dates_as_text(item, depth - 1) for key, item in value.items()}
    return value


def _problems(
    error: ValidationError,
    known_keys: Mapping[tuple[str | int, ...], Sequence[str]],
    prefix: str = "",
) -> Iterator[Problem]:
    for fault in error.errors()[:50]:
        *parents, key = fault["loc"] or ("",)
        if fault["type"] == "extra_forbidden":
            nearest = suggest(str(key), known_keys.get(tuple(parents), ()))
            message = f'Unknown key "{str(key)[:100]}". {nearest}'.strip()
        elif fault["type"] == "missing":
            message = "This key is required."
        else:
            message = fault["msg"].removeprefix("Value error, ")
        at = "".join(f"[{p}]" if isinstance(p, int) else f".{p[:100]}" for p in fault["loc"])
        yield Problem(at=prefix + at.lstrip("."), message=message)
