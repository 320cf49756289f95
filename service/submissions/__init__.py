"""Handing in work, and reading back what it earned."""
