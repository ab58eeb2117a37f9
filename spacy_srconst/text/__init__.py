"""Raw text to a treebank's sentences and words, and back. Knows nothing of spaCy."""
