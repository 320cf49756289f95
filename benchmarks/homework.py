"""Time a five-question homework with empty caches: `python -m benchmarks.homework`."""

import sys
from functools import partial
from pathlib import Path
from unittest.mock import patch

import grader
from benchmarks.yardstick import (
    against,
    met,
    print_table,
    print_yardstick,
    uncached_time,
    yardstick,
)
from grader.equivalence import compare_grammars

HOMEWORK = Path(__file__).parents[1] / "examples" / "homework.yaml"


def main() -> int:
    unit = yardstick()
    print_yardstick(unit)
    assignment = grader.read_document(HOMEWORK.read_bytes(), HOMEWORK.name)
    assert isinstance(assignment, dict)
    grade = partial(grader.grade, assignment, grader.solve(assignment))
    rows, all_met = [], True
    for proofs in (True, False):
        comparing = partial(compare_grammars, proofs=proofs)
        with patch("grader.kinds.grammars.grammar_task.compare_grammars", comparing):
            seconds = uncached_time(grade)
            result = grade()
        found = result.questions[-1].equivalence
        assert result.score == result.max_score and found is not None
        assert found.verdict == "proved" if proofs else (found.checked_length or 0) >= 20
        shown = "proved" if proofs else f"checked to length {found.checked_length}, proofs off"
        holds = seconds <= unit / 20
        all_met &= holds
        rows.append((shown, f"{seconds * 1e3:.1f} ms", against(seconds, unit), met(holds)))
    print_table(["rewriting", "whole homework", "against T", "within T / 20"], rows)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
