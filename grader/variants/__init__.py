"""Grammars and inputs that are drawn for each student.

A *recipe* is what the instructor wrote under `generate`. What a recipe draws depends on the
recipe, the assignment's seed and the student, and on nothing else in the assignment.
"""
