"""Courses, and the one place that scopes a caller to one."""
