"""Modules and names of earlier releases, which programs and pickles go on importing."""

import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# An earlier module, and the modules that now hold its names. Where its path is still in use, that
# module sets `__getattr__ = forward(__name__)`.
MOVED = {
    "cli.reranker_stages": "training.reranker_steps training.recipe",
    "cli.stages": "training.steps training.work",
    "constituency": "parsers.constituency",
    "constituency.actions": "parsers.constituency.transitions engine.search.oracle",
    "constituency.model": "parsers.constituency.model",
    "constituency.tag_kinds": "parsers.constituency.tag_kinds",
    "constituency.templates": "parsers.constituency.templates",
    "constituency.training": "parsers.constituency.training",
    "constituency.uptraining": "parsers.constituency.uptraining",
    "dependency": "parsers.dependency",
    "dependency.actions": "parsers.dependency.transitions",
    "dependency.model": "parsers.dependency.model",
    "dependency.templates": "parsers.dependency.templates",
    "dependency.training": "parsers.dependency.training",
    "dependency.universal_tags": "parsers.dependency.universal_tags",
    "engine.arc_swap": "parsers.dependency.arc_swap",
    "engine.attributes": "engine.features.attributes",
    "engine.averaged": "engine.linear.averaged",
    "engine.beam": "engine.search.beam",
    "engine.container": "storage.container",
    "engine.detours": "engine.search.edge_derivations",
    "engine.encoder": "engine.features.encoder",
    "engine.extractor": "engine.features.extractor",
    "engine.features": "engine.features.sets",
    "engine.labelling": "parsers.tagger.labelling",
    "engine.layout": "engine.features.layout",
    "engine.learner": "engine.linear.learner",
    "engine.linear": "engine.linear.model",
    "engine.perceptron": "engine.linear.perceptron",
    "engine.relations": "engine.features.relations",
    "engine.scorer": "engine.linear.scorer",
    "engine.search": "engine.search.options",
    "engine.shift_reduce": "engine.search.shift_reduce",
    "engine.space": "engine.features.feature_space",
    "engine.spelling": "engine.features.spelling",
    "engine.system": "engine.search.system",
    "engine.templates": "engine.features.templates",
    "engine.training": "engine.linear.training",
    "engine.weights": "engine.linear.weights",
    "files": "storage.files",
    "latent": "parsers.latent",
    "latent.binarising": "parsers.latent.binarising",
    "latent.chart": "parsers.latent.chart",
    "latent.coarse": "parsers.latent.coarse",
    "latent.decoding": "parsers.latent.decoding",
    "latent.derivations": "parsers.latent.derivations",
    "latent.expectation": "parsers.latent.expectation",
    "latent.forest": "parsers.latent.forest",
    "latent.grammar": "parsers.latent.grammar",
    "latent.lexicon": "parsers.latent.lexicon",
    "latent.maximisation": "parsers.latent.maximisation",
    "latent.model": "parsers.latent.model",
    "latent.restoring": "parsers.latent.restoring",
    "latent.rules": "parsers.latent.rules",
    "latent.settings": "parsers.latent.settings",
    "latent.training": "parsers.latent.training",
    "latent.treebank": "parsers.latent.treebank",
    "latent.unknown_words": "parsers.latent.unknown_words",
    "pipeline.abbreviations": "text.abbreviations",
    "pipeline.alignment": "trees.alignment",
    "pipeline.arcs": "doc.arcs",
    "pipeline.benepar": "doc.benepar",
    "pipeline.configs": "training.configs",
    "pipeline.corpus": "doc.examples",
    "pipeline.cutting": "inference.bulk_tokenizer",
    "pipeline.dependency_factories": "registry",
    "pipeline.extensions": "doc.extensions",
    "pipeline.factories": "registry",
    "pipeline.getters": "doc.getters",
    "pipeline.gold": "doc.gold",
    "pipeline.inputs": "inference.inputs",
    "pipeline.languages": "training.languages",
    "pipeline.nodes": "doc.nodes",
    "pipeline.noun_chunks": "doc.noun_chunks",
    "pipeline.parser": "pipeline.linear",
    "pipeline.reranker_factories": "registry",
    "pipeline.respelling": "text.respelling",
    "pipeline.running": "inference.streaming inference.loading",
    "pipeline.scoring": "doc.scoring",
    "pipeline.sentences": "doc.sentences doc.writing",
    "pipeline.splitting": "text.splitting",
    "pipeline.storage": "doc.storage",
    "pipeline.training": "training.loop",
    "pipeline.unlabelled": "inference.corpus_parser",
    "reranking": "parsers.reranker",
    "reranking.candidates": "parsers.reranker.candidates",
    "reranking.decoder": "parsers.reranker.decoder",
    "reranking.draft": "parsers.reranker.productions",
    "reranking.features": "parsers.reranker.features",
    "reranking.folds": "parsers.reranker.folds",
    "reranking.forest": "parsers.reranker.forest",
    "reranking.learner": "parsers.reranker.learner",
    "reranking.model": "parsers.reranker.model",
    "reranking.oracle": "parsers.reranker.oracle",
    "reranking.packing": "parsers.reranker.packing",
    "reranking.parts": "parsers.reranker.parts",
    "reranking.program": "parsers.reranker.program",
    "reranking.settings": "parsers.reranker.settings",
    "reranking.sources": "parsers.reranker.base_parsers",
    "reranking.subtrees": "parsers.reranker.subtrees",
    "reranking.templates": "parsers.reranker.templates",
    "reranking.training": "parsers.reranker.training",
    "reranking.tuning": "parsers.reranker.tuning",
    "resources.corpus": "jobs.parsing",
    "resources.ray_cluster": "jobs.ray_cluster",
    "resources.shards": "jobs.shards storage.files",
    "resources.sources": "resources.sources iteration storage.files",
    "resources.workers": "jobs.workers",
    "tagging": "parsers.tagger",
    "tagging.jackknife": "parsers.tagger.jackknife",
    "tagging.segmenting": "text.segmenting",
    "tagging.tagger": "parsers.tagger.model",
    "tagging.templates": "parsers.tagger.templates",
    "tagging.training": "parsers.tagger.training",
    "tagging.uptraining": "parsers.tagger.uptraining",
    "trees.brackets": "trees.formats.brackets",
    "trees.cleaning": "trees.formats.cleaning",
    "trees.conllu": "trees.formats.conllu",
    "trees.escaping": "trees.formats.escaping",
    "trees.exporting": "trees.formats.exporting",
    "trees.treebank": "trees.formats.treebank",
}
RENAMED = {
    "Cutter": "BulkTokenizer",
    "Draft": "ProductionTable",
    "Lesson": "EncodedExamples",
    "Reading": "DocSentences",
    "RerankerStages": "RerankerSteps",
    "Stages": "Steps",
    "stages_for": "steps_for",
}
_PREFIX = f"{__package__}."


def forward(module: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which finds each name where it now is."""
    return partial(_look_up, module)


def _homes(module: str) -> list[ModuleType]:
    return [import_module(_PREFIX + home) for home in MOVED[module[len(_PREFIX) :]].split()]


def _look_up(module: str, name: str) -> Any:
    if name == "__all__" or not name.startswith("__"):
        names = {key: value for home in _homes(module)[::-1] for key, value in vars(home).items()}
        if name == "__all__":
            return [key for key in names if not key.startswith("_")]
        for key in (name, RENAMED.get(name)):
            if key in names:
                return names[key]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Finder:
    """Comes last among Python's finders, so it is asked only for what no file provides."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith(_PREFIX) or name[len(_PREFIX) :] not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        _homes(module.__name__)  # some are imported only for what they register with spaCy
        vars(module)["__getattr__"] = forward(module.__name__)


def install() -> None:
    sys.meta_path.append(_Finder())
