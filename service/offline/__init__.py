"""Grading from files, for the commands and the autograder. Nothing here loads the web stack."""
