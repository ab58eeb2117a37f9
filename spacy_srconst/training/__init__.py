"""The recipe: which models are trained from what, in steps that resume."""
