"""Trees in files: brackets, CoNLL-U and JSON."""
