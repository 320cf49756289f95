"""The textbook algorithms, one a file."""
