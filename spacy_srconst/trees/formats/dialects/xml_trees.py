"""Treebanks in XML: AnCora's, TIGER's and Alpino's."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import repeat

from ...tree import ROOT, Tree
from ..brackets import BracketError
from ..cleaning import ROOT_LABELS, prune, with_edge
from .convention import FAILED_PARSE, Convention, Sample, Source
from .crossing import untangle
from .xml_sentences import Element, Fault, read_sentences

_Read = Callable[[list[Element], Source], str]

_TAG_LENGTHS = {"v": 3, "f": 3, "s": 1}  # `sp` is the prepositional phrase
# What gives an AnCora word its tag where `pos` is missing.
_MARKS = {
    **{",": "fc", ".": "fp", ":": "fd", ";": "fx", '"': "fe", "-": "fg", "(": "fpa", ")": "fpt"},
    **{"¿": "fia", "?": "fit", "¡": "faa", "!": "fat"},
}
_USUAL_TYPES = {"a": "q", "c": "c", "d": "i", "n": "c", "p": "p", "r": "g", "v": "m"}
_MOODS = {"infinitive": "n", "imperative": "m"}  # the others go by their first letter


def _read_ancora(elements: list[Element], source: Source) -> str:
    parents = {element.parent for element in elements}
    nodes: list[Tree] = []
    for at, element in enumerate(elements):
        if at not in parents and (word := element.attributes.get("wd", "").strip()):
            nodes.append(Tree(_ancora_tag(element), word=word))
        else:
            nodes.append(Tree(with_edge(element.name, element.attributes.get("func", ""))))
        if at:
            _attach(nodes[at], nodes[element.parent])
    root = Tree(ROOT, nodes[:1])
    prune(root, lambda node: False)  # elliptic subjects have no word
    return str(root) if root.children else FAILED_PARSE


def _ancora_tag(word: Element) -> str:
    """The start of the EAGLES tag: its class and type, and a verb's mood."""
    get = word.attributes.get
    if tag := get("pos", "").strip().lower():
        return tag[: _TAG_LENGTHS.get(tag[0], 2)]
    if word.name == "f":
        return _MARKS.get(get("wd", ""), "fz")
    if word.name not in _USUAL_TYPES:
        return word.name
    tag = word.name + (get("postype") or _USUAL_TYPES[word.name])[0]
    mood = get("mood") or "indicative"
    return tag + _MOODS.get(mood, mood[0]) * (word.name == "v")


def _read_alpino(elements: list[Element], source: Source) -> str:
    root = Tree(ROOT)
    nodes, leaves = {0: root}, dict[int, Tree]()
    for at, element in enumerate(elements):
        get = element.attributes.get
        if element.name != "node" or element.parent not in nodes:
            continue
        if nodes[element.parent].is_leaf:
            raise Fault(element.line, "a <node> stands inside one that has a word")
        if get("cat") == "top" and nodes[element.parent] is root:
            nodes[at] = root
            continue
        if "word" in element.attributes:
            tag = get("pt") or _value(element, "pos")
            node = Tree(with_edge(tag, get("rel", "")), word=_value(element, "word"))
            if not re.fullmatch("[0-9]{1,9}", begin := _value(element, "begin")):
                raise Fault(element.line, f"begin is {begin[:40]!r}, which is no word's number")
            if leaves.setdefault(int(begin), node) is not node:
                raise Fault(element.line, f"a second word has begin={begin}")
        else:  # one that only repeats another's index has no words, and so is left out
            label = get("cat") or (
                _value(element, "cat") if "index" not in element.attributes else "X"
            )
            node = Tree(with_edge(label, get("rel", "")))
        nodes[at] = _attach(node, nodes[element.parent])
    return untangle(root, [leaves[at] for at in sorted(leaves)], source) if leaves else FAILED_PARSE


def _read_tiger(elements: list[Element], source: Source) -> str:
    nodes: dict[int, Tree] = {}  # by their places among the elements
    named: dict[str, Tree] = {}
    for at, element in enumerate(elements):
        if element.name == "t":
            nodes[at] = Tree(_value(element, "pos"), word=_value(element, "word"))
        elif element.name == "nt":
            nodes[at] = Tree(_value(element, "cat"))
        else:
            continue
        if named.setdefault(name := _value(element, "id"), nodes[at]) is not nodes[at]:
            raise Fault(element.line, f"a second node has the id {name[:40]!r}")
    for edge in elements:
        if edge.name == "edge" and elements[edge.parent].name == "nt":
            child = named.get(name := _value(edge, "idref"))
            if child is None or child.parent is not None:
                problem = "has a parent already" if child is not None else "is not in the sentence"
                raise Fault(edge.line, f"the node {name[:40]!r} {problem}")
            child.label = with_edge(child.label, edge.attributes.get("label", ""))
            _attach(child, nodes[edge.parent])
    root = Tree(ROOT)
    for top in [node for node in nodes.values() if node.parent is None]:
        for child in top.children if top.label in ROOT_LABELS and not top.is_leaf else [top]:
            _attach(child, root)
    reached = set(map(id, root.subtrees()))
    for at, node in nodes.items():
        if node.parent is not None and id(node) not in reached:
            raise Fault(elements[at].line, "the edges form a cycle, and do not lead to the root")
    leaves = [node for node in nodes.values() if node.is_leaf]
    return untangle(root, leaves, source) if leaves else FAILED_PARSE


def _value(element: Element, name: str) -> str:
    if not (value := element.attributes.get(name, "").strip()):
        raise Fault(element.line, f"<{element.name}> has no {name}")
    return value


def _attach(node: Tree, parent: Tree) -> Tree:
    node.parent = parent
    parent.children.append(node)
    return node


def _convention(name: str, effect: str, sign: str, sentence: str, read: _Read) -> Convention:
    def is_found(sample: Sample) -> bool:
        return sample.text.lstrip("\ufeff \t\n")[:1] == "<" and bool(re.search(sign, sample.text))

    def rewrite(lines: Iterable[str], source: Source) -> Iterator[str]:
        number = 1  # of the next line. A tree stands on its sentence's first, unless that is taken.
        for found in read_sentences(lines, sentence):
            tree, line = _tree(found, read, source)
            yield from repeat("#", line - number)
            yield tree
            number = max(number, line) + 1

    return Convention(name, effect, is_found, None, rewrite, group="notation", is_final=True)


def _tree(found: list[Element] | Fault, read: _Read, source: Source) -> tuple[str, int]:
    if not isinstance(found, Fault):
        line = found[0].line
        try:
            return read(found, source), line
        except BracketError as error:
            found = Fault(line, str(error))
        except Fault as fault:
            found = fault
    source.fail(found.line, found)
    return FAILED_PARSE if found.is_in_sentence else "#", found.line


ALPINO = _convention(
    "alpino",
    "this is Alpino's XML; relations become function tags, and co-indexed nodes are left out",
    r"<alpino_ds[\s>]",
    "alpino_ds",
    _read_alpino,
)
TIGER = _convention(
    "tiger",
    "this is TIGER XML; edge labels become function tags, and secondary edges are left out",
    r"<terminals>|<graph\s+root\s*=|<edgelabel>|<feature\s+name\s*=",
    "s",
    _read_tiger,
)
ANCORA = _convention(
    "ancora",
    "this is AnCora's XML; tags are cut to their start, and elliptic subjects are left out",
    r"""\swd\s*=\s*["']|<grup\.(?:nom|verb)[\s>]""",
    "sentence",
    _read_ancora,
)
