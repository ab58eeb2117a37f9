"""Drawings of trees: for the terminal, as SVG, for LaTeX, and as a web page."""
