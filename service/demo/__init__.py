"""A made-up course, for a first look and for benchmarks."""
