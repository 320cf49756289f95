"""Worked solutions as blocks that any format can lay out."""
