"""Trees on spaCy's Docs: predicted and gold ones, their nodes, and the extensions."""
