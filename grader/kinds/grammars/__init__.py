"""What the kinds share whose answer is a grammar."""
