"""`parsegrade check`: what is wrong or doubtful in an assignment file."""

from pathlib import Path
from textwrap import indent

import click

import grader
from service.offline.console import assignment_or_exit, say


@click.command("check")
@click.argument("path", metavar="ASSIGNMENT", type=click.Path(path_type=Path))
@click.option("--student", help="Show this student's variant instead of the sample.")
def command(path: Path, student: str | None) -> None:
    """Say how an assignment file is understood, and what is wrong or doubtful in it.

    Exits with 1 if the assignment cannot be used.
    """
    assignment = assignment_or_exit(path)
    review = grader.check(assignment, student=student)
    if assignment.varies:
        say(f"Questions vary by student. This is the variant for {student or 'a sample student'}.")
    for understood in review.grammars:
        say(f"Grammar of {', '.join(understood.questions)}:")
        say(indent(understood.grammar, "    "))
        say(f"  nonterminals: {' '.join(understood.nonterminals)}")
        say(f"  terminals: {' '.join(understood.terminals)}")
    for view in grader.describe(assignment, student=student):
        for string in view.inputs or ([] if view.input is None else [view.input]):
            say(f"Input of {view.id}: {string or 'ε'}")
    for warning in review.warnings:
        say(f"warning: {warning}")
    say(
        f"{path} can be used. Questions: {len(assignment.questions)}, "
        f"points: {assignment.max_score:.10g}, warnings: {len(review.warnings)}."
    )
