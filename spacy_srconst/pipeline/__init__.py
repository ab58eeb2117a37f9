"""Everything that knows spaCy: components, registered functions, extensions, corpora."""
