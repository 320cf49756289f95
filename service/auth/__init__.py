"""Tokens, and who is calling."""
