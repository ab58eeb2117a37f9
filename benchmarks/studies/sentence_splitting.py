"""How well a model finds sentence boundaries, beside our rules, spaCy's, and `en_core_web_sm`.

    python -m benchmarks.studies.sentence_splitting \\
        $SRCONST_DATA/treebanks/masc.dev.mrg $SRCONST_DATA/ud/en_ewt.dev.conllu.xz

The figure is F1 over the boundaries inside texts, compared by character, white space aside.
Each corpus is laid out in several ways. CoNLL-U gives documents, paragraphs and typed text. A
bracketed treebank keeps none of these, so it is detokenised and cut every 100 sentences.
"""

import argparse
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

import spacy
from spacy.language import Language

from spacy_srconst.doc.sentences import read_sentences
from spacy_srconst.inference.loading import load_pipeline
from spacy_srconst.storage.files import format_suffix, read_lines
from spacy_srconst.text.damage import as_speech
from spacy_srconst.text.detokenising import detokenise
from spacy_srconst.trees import read_trees

Text = list[list[str]]  # paragraphs of sentences
Splitter = Callable[[str], Iterable[str]]

SENTENCES_IN_A_TEXT = 100
MARGIN = 72
_FINAL_STOP = re.compile(r"[.!?][\"'”’)\]]*$")


def read_texts(path: str, language: str) -> list[Text]:
    if format_suffix(path) != ".conllu":
        typed = [detokenise(tree.words(), tree.tags(), language)[1] for tree in read_trees([path])]
        starts = range(0, len(typed), SENTENCES_IN_A_TEXT)
        return [[typed[start : start + SENTENCES_IN_A_TEXT]] for start in starts]
    texts: list[Text] = [[[]]]
    for line in read_lines(path):
        if line.startswith("# newdoc"):
            texts.append([[]])
        elif line.startswith("# newpar"):
            texts[-1].append([])
        elif line.startswith("# text = "):
            texts[-1][-1].append(line.removeprefix("# text = "))
    return [list(filter(None, text)) for text in texts if any(text)]


def _lined(sentences: list[str]) -> str:
    return "".join(text + (" " if _FINAL_STOP.search(text) else "\n") for text in sentences).strip()


def _wrapped(sentences: list[str]) -> str:
    return textwrap.fill(
        " ".join(sentences), MARGIN, break_long_words=False, break_on_hyphens=False
    )


def _glued(sentences: list[str]) -> str:
    return "".join(text + " " * (text[-1] not in ".!?") for text in sentences).strip()


def _spoken(text: Text) -> Text:
    return [[as_speech(sentence).lower() for sentence in paragraph] for paragraph in text]


SPEECH = "no stops or capitals"
LAYOUTS: dict[str, Callable[[Text], str]] = {
    "one line": lambda text: " ".join(map(" ".join, text)),
    "paragraphs": lambda text: "\n\n".join(map(" ".join, text)),
    "line end if no stop": lambda text: "\n\n".join(map(_lined, text)),
    f"wrapped at {MARGIN}": lambda text: "\n\n".join(map(_wrapped, text)),
    "no space after a stop": lambda text: "\n\n".join(map(_glued, text)),
    "lower case": lambda text: "\n\n".join(map(" ".join, text)).lower(),
    SPEECH: lambda text: " ".join(map(" ".join, text)),
}


def boundaries(sentences: Iterable[str]) -> set[int]:
    ends = [0, *accumulate(len("".join(sentence.split())) for sentence in sentences)]
    return set(ends) - {0, ends[-1]}


def boundary_f1(texts: list[Text], lay_out: Callable[[Text], str], split: Splitter) -> float:
    right = total = 0
    for text in texts:
        wanted = boundaries(sentence for paragraph in text for sentence in paragraph)
        made = boundaries(split(lay_out(text)))
        right += len(wanted & made)
        total += len(wanted) + len(made)
    return 200 * right / total


def splitters(model: Language, with_peers: bool) -> Iterator[tuple[str, Splitter]]:
    def sentences_of(nlp: Language) -> Splitter:
        return lambda text: (sentence.text for sentence in nlp(text).sents)

    def by_rule(text: str) -> Iterator[str]:
        return ("".join(each.words) for each in read_sentences(model.make_doc(text)).sentences)

    yield "the model", sentences_of(model)
    yield "our rules", by_rule
    if with_peers:
        rules = spacy.blank(model.lang)
        rules.add_pipe("sentencizer")
        yield "sentencizer", sentences_of(rules)
        if model.lang == "en" and spacy.util.is_package(name := "en_core_web_sm"):
            yield name, sentences_of(spacy.load(name, enable=["tok2vec", "parser"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpora", nargs="+", help="bracketed treebanks or CoNLL-U")
    parser.add_argument("--no-peers", action="store_true", help="measure only this package")
    parser.add_argument("--model", help="a pipeline (default: the bundled model)")
    options = parser.parse_args()
    model = load_pipeline(options.model, setting="fast")
    systems = dict(splitters(model, not options.no_peers))
    for path in options.corpora:
        texts = read_texts(path, model.lang)
        print(f"{path}\n  {'':22}" + "".join(f"{name:>16}" for name in systems))
        for name, lay_out in LAYOUTS.items():
            if name != "paragraphs" or any(len(text) > 1 for text in texts):
                own = list(map(_spoken, texts)) if name == SPEECH else texts
                figures = (boundary_f1(own, lay_out, split) for split in systems.values())
                print(f"  {name:22}" + "".join(f"{figure:16.2f}" for figure in figures))


if __name__ == "__main__":
    main()
