"""Trees written with `word/TAG` for a leaf, which is easier to read in a table of cases."""

import re

from spacy_srconst import Tree


def short_tree(text):
    leaves = re.sub(r"([^\s()]+)/([^\s()]+)", r"(\2 \1)", text)
    return Tree.from_string(f"(TOP {leaves})", functions=True)


def outline(tree):
    """Without the root and the tags."""
    return re.sub(r"\([^\s()]+ ([^\s()]+)\)", r"\1", str(tree[0]))
