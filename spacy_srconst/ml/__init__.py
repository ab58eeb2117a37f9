"""Thinc architectures: the network that scores the parser's actions, and encoders for it."""
