"""The dependency parser of Yu and Bohnet (2017). Knows nothing of spaCy."""
