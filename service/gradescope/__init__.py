"""An assignment as a Gradescope autograder: the zip, and the program that runs inside it."""
