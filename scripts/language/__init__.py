"""The recipe of a language's package: from a treebank, an encoder and text to languages/xx."""
