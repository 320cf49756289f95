"""The students of a course. Everything stored about a student hangs off their row."""
