"""One module per question kind, and the helpers that kinds share."""
