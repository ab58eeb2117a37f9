"""Loading a pipeline, and running it over any amount of text."""
