"""Time the report on 1,000 and on 10,000 submissions: `python -m benchmarks.report`."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cache
from statistics import median
from tempfile import TemporaryDirectory

from fastapi.testclient import TestClient
from sqlalchemy import event, insert

import grader
from benchmarks.yardstick import met, print_table
from service.app import create_app
from service.assignments.saving import save_assignment
from service.auth.callers import OPERATOR
from service.auth.tokens import create_admin_token
from service.context import Services, open_services
from service.courses.courses import CourseDetails, save_course
from service.demo.course import COURSE, HOMEWORK, homework
from service.demo.students import Answers, made_up_answers
from service.settings import Settings
from service.students.tables import Student
from service.submissions.marking import Marked, mark
from service.submissions.tables import Grading, Override, Submission

SIZES = (1_000, 10_000)
MOST_RATIO = 12
RUNS = 9
DIFFERENT_ANSWERS = 250
_WHERE = f"courses/{COURSE}/assignments/{HOMEWORK}"
PATHS = {"JSON": f"/api/v1/{_WHERE}/report", "page": f"/staff/{_WHERE}"}


@dataclass
class Course:
    client: TestClient
    queries: list[str] = field(default_factory=list)

    def measure(self, path: str) -> tuple[float, int]:
        self.queries.clear()
        started = time.process_time()
        self.client.get(path, follow_redirects=False).raise_for_status()
        return time.process_time() - started, len(self.queries)


@cache
def graded(seed: int) -> tuple[Answers, Marked]:
    answers = made_up_answers(seed)
    return answers, mark(grader.load_assignment(homework()), answers)


def fill(services: Services, size: int) -> None:
    """Store two attempts for each of `size` / 2 students, and override one submission in 50."""
    save_course(services, OPERATOR, course=COURSE, details=CourseDetails(title="Made up"))
    save_assignment(services, OPERATOR, course=COURSE, assignment=HOMEWORK, source=homework())
    now, submissions, gradings, overrides = services.now(), [], [], []
    for n in range(size):
        answers, marked = graded(n % DIFFERENT_ANSWERS)
        submissions.append(
            {"serial": n + 1, "id": str(n), "assignment_id": 1, "course_id": COURSE}
            | {"student": f"s{n // 2}", "attempt": n % 2 + 1, "answers": answers, "late_factor": 1}
            | {"submitted_at": now, "received_at": now, "sender": "lms", "body_digest": ""}
        )
        about = {"submission_serial": n + 1, "created_at": now, "created_by": "lms"}
        versions = {"assignment_version": 1, "grader_version": grader.__version__}
        gradings.append(about | versions | {"marks": marked.marks, "result": marked.result})
        if n % 50 == 0:
            overrides.append(about | {"question": "first", "score": 4, "reason": "A slip."})
    students = [{"course_id": COURSE, "id": f"s{n}", "name": f"No. {n}"} for n in range(size // 2)]
    with services.database.writing() as session:
        session.execute(insert(Student), students)
        session.execute(insert(Submission), submissions)
        session.execute(insert(Grading), gradings)
        session.execute(insert(Override), overrides)


@contextmanager
def course_of(size: int) -> Iterator[Course]:
    with (
        TemporaryDirectory() as folder,
        open_services(Settings(database_url=f"sqlite:///{folder}/report.db")) as services,
        TestClient(create_app(nullcontext(services), background=False)) as client,
    ):
        fill(services, size)
        token = create_admin_token(services, OPERATOR).token
        client.headers["Authorization"] = f"Bearer {token}"
        client.post("/sign-in", data={"token": token})
        assert client.get(PATHS["JSON"]).json()["submissions"] == size
        course = Course(client)

        @event.listens_for(services.database.engine, "before_cursor_execute", named=True)
        def note(statement: str, **_: object) -> None:
            if statement != "BEGIN":
                course.queries.append(statement)

        yield course


def main() -> int:
    rows, all_met = [], True
    with ExitStack() as stack:
        courses = [stack.enter_context(course_of(size)) for size in SIZES]
        for name, path in PATHS.items():
            runs = [[course.measure(path) for course in courses] for _ in range(RUNS)]
            small, large = (median(run[n][0] for run in runs) for n in (0, 1))
            (_, few), (_, many) = runs[-1]
            holds = large <= MOST_RATIO * small and few == many
            all_met &= holds
            times = [f"{seconds * 1e3:.0f} ms" for seconds in (small, large)]
            rows.append([name, *times, f"{large / small:.1f}", f"{few} and {many}", met(holds)])
    sizes = [f"{size:,} submissions" for size in SIZES]
    print_table(["report", *sizes, "ratio", "queries", f"within {MOST_RATIO}, same queries"], rows)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
