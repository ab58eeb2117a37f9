"""Registers the reranker with spaCy. As in factories.py, imports wait until they are needed."""
