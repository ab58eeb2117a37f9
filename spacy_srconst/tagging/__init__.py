"""The stand-alone part-of-speech tagger, and jackknifing."""
