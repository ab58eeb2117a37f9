"""Running text as people type it. Knows nothing of spaCy."""
