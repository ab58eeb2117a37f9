"""Registers the dependency parser with spaCy. As in factories.py, imports wait until needed."""
