"""Each paper's experiments, as its config with one thing changed at a time.

The papers had 5M to 800M words of text. The amounts here are what two cores can parse.
"""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.papers.lab import Corpus, Lab
from spacy_srconst.corpora.languages import LANGUAGES

CRAFT_STEP = 2  # every second training tree
TEXT_WORDS = 10_000_000  # that are clustered
PARSER_WORDS = 5_000_000  # of them, that a shift-reduce parser parses
# That the latent grammar parses. In Chinese text, a character counts as a word.
GRAMMAR_WORDS = {"craft": 1_000_000, "zh-mctb": 500_000}
LABELLED_SHARDS = 76  # of the workflow `label`: 3.1M words
CYCLES = {"craft": 6, "sinica": 4, "zh-mctb": 4}
RERANKER_FOLDS = 5
SEEDS = 3  # on sinica, which is so small that one grammar's score is mostly chance

_PARSER = "--components.sr_constituency"
_GRAMMAR = "--components.latent_constituency.training"
_RERANKER = "--components.constituency_reranker"
_UNTIED = f"{_GRAMMAR}.tie_below=0"


class Change(NamedTuple):
    """A row of the table. Each side has a pipeline for each seed; None is the bundled model."""

    name: str
    published: float | None
    corpus: Corpus
    before: Sequence[Path | None]
    after: Sequence[Path | None]


def _treebank(lab: Lab, chinese: bool) -> Corpus:
    return lab.corpus("zh-mctb") if chinese else lab.corpus("craft", CRAFT_STEP)


def _text(lab: Lab, corpus: Corpus, parser: Path, words: int = 0, name: str = "") -> list[object]:
    if language := LANGUAGES.get(corpus.name):
        text = lab.text("teacher", corpus, TEXT_WORDS, "--lang", language)
    else:
        text = lab.text(name or corpus.name, corpus, TEXT_WORDS)
    return ["--text", text, "--parser", parser, "--max-words", words or PARSER_WORDS]


def _without(*features: str) -> list[str]:
    return [f"{_PARSER}.features.{name}=null" for name in features]


def _grammar(lab: Lab, corpus: Corpus, *flags: object) -> Path:
    cycles = "--training.max_epochs", CYCLES[corpus.name]
    return lab.train(corpus, "huang-harper-2009", *cycles, *flags)


def _extended_parser(lab: Lab, corpus: Corpus, *flags: object) -> Path:
    return lab.train(corpus, "zhu-zhang-2013", *lab.jackknifed(corpus, "zhu-zhang-2013"), *flags)


def zhu_wang_2013(lab: Lab, chinese: bool = False) -> Iterator[Change]:
    """Its parser learns from gold tags, so another tagger needs no new parser."""
    corpus, config = _treebank(lab, chinese), "zhu-wang-2013"
    base, words = lab.train(corpus, config), GRAMMAR_WORDS[corpus.name]
    whole = lab.train(corpus, config, *_text(lab, corpus, _grammar(lab, corpus), words))
    amount = "--initialize.components.sr_constituency.taught_words", words
    self_trained = lab.train(corpus, config, "--tagger-only", *_text(lab, corpus, base), *amount)
    for name, published, after in [
        ("a self-trained tagger", (0.0, 0.3), lab.with_tagger(base, self_trained)),
        ("an uptrained tagger", (0.7, 1.2), lab.with_tagger(base, whole)),
        ("lexical dependencies", (0.9, 1.1), lab.with_tagger(whole, base)),
        ("the last two together", (1.5, 2.1), whole),
    ]:
        yield Change(name, published[chinese], corpus, [base], [after])


def zhu_zhang_2013(lab: Lab, chinese: bool = False) -> Iterator[Change]:
    corpus = _treebank(lab, chinese)
    before = base = lab.train(corpus, "zhu-wang-2013")
    text, unpadded = _text(lab, corpus, base), f"{_PARSER}.learning.padding=false"
    for name, published, flags in [
        ("jackknifed tags", (0.4, 2.0), [*_without("extended"), unpadded]),
        ("+ IDLE padding", (0.5, 0.4), _without("extended")),
        ("+ the extended features", (0.2, 0.1), []),
        ("+ clusters", (0.4, 0.1), [*text, *_without("lexical_dependencies", "dependency_lm")]),
        ("+ lexical dependencies", (0.3, 1.3), [*text, *_without("dependency_lm")]),
        ("+ the dependency language model", (0.3, 0.1), text),
    ]:
        after = _extended_parser(lab, corpus, *flags)
        yield Change(name, published[chinese], corpus, [before], [after])
        before = after
    supervised = _extended_parser(lab, corpus)
    yield Change("the last three together", 1.5 if chinese else 0.9, corpus, [supervised], [after])


def huang_harper_2009(lab: Lab, chinese: bool = False) -> Iterator[Change]:
    corpus = _treebank(lab, chinese)
    tied = _grammar(lab, corpus)
    if chinese:
        yield from _rare_chinese_words(lab, corpus, [()])
    else:
        yield Change("rare-word tying", 0.68, corpus, [_grammar(lab, corpus, _UNTIED)], [tied])
    self_trained = _grammar(lab, corpus, *_text(lab, corpus, tied, GRAMMAR_WORDS[corpus.name]))
    yield Change("self-training", 1.03 if chinese else 0.83, corpus, [tied], [self_trained])
    if not chinese:
        seeds = [(f"--system.seed={seed}",) for seed in range(SEEDS)]
        yield from _rare_chinese_words(lab, lab.corpus("sinica"), seeds)


def _rare_chinese_words(lab: Lab, corpus: Corpus, runs: list[tuple[str, ...]]) -> Iterator[Change]:
    """`runs` has the flags of each grammar on a side."""

    def grammars(*flags: str) -> list[Path]:
        return [_grammar(lab, corpus, *flags, *run) for run in runs]

    no_characters = f"{_GRAMMAR}.unknown_words=rare"
    for name, published, flags in [
        ("rare-word tying", 0.56, [no_characters]),
        ("the character model", 0.47, [_UNTIED]),
        ("the last two together", 0.92, []),
    ]:
        yield Change(name, published, corpus, grammars(_UNTIED, no_characters), grammars(*flags))


def wang_zong_2011(lab: Lab, chinese: bool = False) -> Iterator[Change]:
    """The paper has only Chinese figures."""
    corpus = _treebank(lab, chinese)
    grammar, parser = _grammar(lab, corpus), _extended_parser(lab, corpus)
    tags = lab.jackknifed(corpus, "zhu-zhang-2013")[2:]
    folds = "--initialize.components.constituency_reranker.n_folds", RERANKER_FOLDS

    def reranker(*settings: str) -> Path:
        bases = "--paths.latent", grammar, "--paths.parser", parser, *tags, *folds
        return lab.train(corpus, "wang-zong-2011", *bases, *(f"{_RERANKER}.{s}" for s in settings))

    whole = reranker()
    yield Change("forest reranking with early updates", 2.61, corpus, [grammar], [whole])
    n_best = reranker("learning.search=n_best", "learning.update=final")
    yield Change("n-best reranking", 1.55, corpus, [grammar], [n_best])
    first_order = reranker('features.higher_order.parts=["dependency"]')
    yield Change("the higher orders", 0.91, corpus, [first_order], [whole])
    scored = reranker(
        "learning.belief_weight=100", "learning.score_weight=50", "learning.tune=true"
    )
    yield Change("the parsers' own scores, which are ours", None, corpus, [whole], [scored])


def yu_bohnet_2017(lab: Lab) -> Iterator[Change]:
    ewt, config = lab.corpus("en_ewt"), "yu-bohnet-2017"
    base = lab.train(ewt, config)
    text = [*_text(lab, ewt, base), "--max-order", 1]
    unfiltered = lab.train(ewt, config, *text, "--recipe.second_parser=null")
    yield Change("the language model", 0.38, ewt, [base], [unfiltered])
    agreed = lab.train(ewt, config, *text)
    yield Change("+ the agreement filter", 0.13, ewt, [unfiltered], [agreed])
    yield Change("the last two together", 0.46, ewt, [base], [agreed])


def transformer(lab: Lab) -> Iterator[Change]:
    """The papers' idea with a far better teacher, which has the conventions of the mended masc."""
    if not lab.has_labels(LABELLED_SHARDS):
        print(
            f"{lab.labelled} lacks the transformer's trees, so its rows are left out."
            " `spacy project run label` makes them.",
            file=sys.stderr,
        )
        return
    mended, params = lab.corpus("masc-mended"), Path(__file__).parents[1] / "brackets.prm"
    masc = mended._replace(name="masc", test=lab.corpus("masc").test, params=params)
    base, labels = lab.train(mended, "default"), lab.first_labels(LABELLED_SHARDS, masc)
    tagged = lab.train(mended, "default", "--paths.taught", labels)
    yield Change("its tags, for the tagger", 0.7, masc, [base], [tagged])
    text = [*_text(lab, mended, base, name="teacher"), "--max-order", 2]
    taught = lab.train(mended, "uptrained", "--paths.taught_trees", labels, *text)
    yield Change("its trees, for the linear parser", None, masc, [base], [taught])
    yield Change("the bundled network in that parser's place", None, masc, [taught], [None])


# These also run on Chinese. Where they list two published gains, the second is for Chinese.
_OF_PHRASES = zhu_wang_2013, zhu_zhang_2013, wang_zong_2011, huang_harper_2009
EXPERIMENTS = {
    run.__name__.replace("_", "-"): run for run in (*_OF_PHRASES, yu_bohnet_2017, transformer)
}
CHINESE = {
    name: partial(run, chinese=True) for name, run in EXPERIMENTS.items() if run in _OF_PHRASES
}
