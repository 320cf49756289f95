"""One module per question kind. What a family of kinds shares is in a package of its own."""
