"""Plain descriptions of labels, tags and function tags."""

from .binarising import PART_MARK
from .formats.cleaning import function_tags, split_label
from .label_sets import LABEL_SETS, LabelSet


def explain(label: str, language: str | None = None) -> str | None:
    """A plain description of a label, tag or function tag, or None if it is unknown.

    explain("NP-SBJ") is "noun phrase (subject)". "-PRP" is the function tag and "PRP" the pronoun.
    A name that several treebanks use has the meaning that it has for `language`, such as "fr".
    Without one, English comes first.
    """
    sets = [x for x in LABEL_SETS if x.language == language] or LABEL_SETS
    # The first set that knows the function tags too: NP-SUJ is French.
    sets = sorted(sets, key=lambda x: not x.functions.keys() >= {*function_tags(label)})
    return next(filter(None, (explain_in(label, x) for x in sets)), None)


def explain_in(label: str, labels: LabelSet) -> str | None:
    categories = labels.tags | labels.phrases | dict.fromkeys(("TOP", "ROOT"), "root of a tree")
    if label in labels.tags and label in labels.phrases:
        return f"{labels.tags[label]}; or, over a phrase, {labels.phrases[label]}"
    if label in categories:
        return categories[label]
    if label.removeprefix("-") in labels.functions:
        return labels.functions[label.removeprefix("-")]
    if (whole := label.removesuffix(PART_MARK)) in labels.phrases:
        return f"part of a larger node, in a binary tree: {labels.phrases[whole]}"
    category = categories.get(split_label(label)[0])
    functions = "; ".join(labels.functions.get(name, name) for name in function_tags(label))
    return f"{category} ({functions})" if category and functions else category
