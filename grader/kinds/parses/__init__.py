"""What the kinds share whose answer is a derivation, a tree or a backtracking trace."""
