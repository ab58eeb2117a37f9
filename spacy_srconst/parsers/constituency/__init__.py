"""The shift-reduce constituency parser of Zhu et al. (2013). Knows nothing of spaCy."""
