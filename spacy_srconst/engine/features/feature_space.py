"""A model's features: its templates, with all the data that they read."""

from __future__ import annotations

import json
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import ModelError, SrconstError
from ...storage.container import Container
from .attributes import ATTRIBUTES
from .encoder import Encoder
from .extractor import Extractor
from .layout import Layout
from .relations import BAND_BITS, RELATIONS_PER_TABLE, build_table
from .sets import FeatureSet, Relation, WordTable, word_id
from .templates import RelationPlace, atoms_of, compile_templates

KIND, VERSION = "feature space", 1
MAX_TABLE_BYTES = 1 << 30


class FeatureData(NamedTuple):
    """What feature sets hold once they are loaded. Several models can be built on one."""

    templates: Sequence[str]
    functions: Mapping[str, Callable[[str], str]]
    tables: Mapping[str, WordTable]
    places: Mapping[str, RelationPlace]
    relation_tables: Sequence[np.ndarray]


def load_features(feature_sets: Iterable[FeatureSet]) -> FeatureData:
    feature_sets = list(feature_sets)
    functions = _functions_of(feature_sets)
    tables: dict[str, WordTable] = {}
    alike: dict[tuple[str, int], dict[str, Relation]] = {}
    taken = {*ATTRIBUTES, *functions}
    for feature_set in feature_sets:
        for name, resource in feature_set.load().items():
            if name in taken:
                raise SrconstError(f"Two features are named {name!r}. Rename one.")
            taken.add(name)
            if isinstance(resource, WordTable):
                tables[name] = resource
            elif isinstance(resource, Relation):
                alike.setdefault((resource.key, resource.words.shape[1]), {})[name] = resource
            else:
                raise SrconstError(f"The feature {name!r} must be a WordTable or a Relation.")
    places: dict[str, RelationPlace] = {}
    relation_tables: list[np.ndarray] = []
    for (key, n_words), relations in alike.items():
        for first in range(0, len(relations), RELATIONS_PER_TABLE):
            names = list(relations)[first : first + RELATIONS_PER_TABLE]
            for i, name in enumerate(names):
                places[name] = RelationPlace(len(relation_tables), i * BAND_BITS, key, n_words)
            relation_tables.append(build_table([relations[name] for name in names]))
    templates = [" + ".join(atoms_of(t)) for features in feature_sets for t in features.templates]
    return FeatureData(list(dict.fromkeys(templates)), functions, tables, places, relation_tables)


def _functions_of(feature_sets: Iterable[FeatureSet]) -> dict[str, Callable[[str], str]]:
    functions: dict[str, Callable[[str], str]] = {}
    for feature_set in feature_sets:
        for name, function in feature_set.attributes.items():
            if name in ATTRIBUTES or functions.setdefault(name, function) is not function:
                raise SrconstError(f"Two word attributes are named {name!r}. Rename one.")
    return functions


class FeatureSpace:
    """`vocabulary` has the normal words that get features of their own; None allows all."""

    def __init__(
        self, data: FeatureData, layout: Layout, vocabulary: frozenset[int] | None = None
    ) -> None:
        self.data = data
        functions = {**ATTRIBUTES, **data.functions}
        for name, table in data.tables.items():
            if table.key not in functions:
                raise SrconstError(f"The table {name} is keyed by the unknown {table.key!r}.")
        attributes = {*functions, *data.tables}
        if taken := sorted(attributes & {*layout.values, *layout.columns}):
            raise SrconstError(f"The name {taken[0]!r} is taken by a built-in attribute.")
        for name, place in data.places.items():
            if place.key not in attributes or not 0 <= place.shift < 32:
                raise SrconstError(f"The relation {name} is keyed by the unknown {place.key!r}.")
        self.program = compile_templates(data.templates, layout, attributes, data.places)
        self.extractor = Extractor(self.program, len(layout.columns), data.relation_tables)
        self.encoder = Encoder(
            len(layout.columns), self.program.columns, functions, data.tables, vocabulary
        )

    def to_container(self) -> Container:
        data = self.data
        meta = {
            "templates": list(data.templates),
            "functions": sorted(data.functions),
            "tables": {name: table.key for name, table in data.tables.items()},
            "relations": {name: list(place) for name, place in data.places.items()},
            "n_relation_tables": len(data.relation_tables),
        }
        arrays = {f"relations {i}": table for i, table in enumerate(data.relation_tables)}
        arrays |= {f"table {name}": _pack_table(table) for name, table in data.tables.items()}
        if self.encoder.vocabulary is not None:
            arrays["vocabulary"] = np.array(sorted(self.encoder.vocabulary), np.uint32)
        return Container(KIND, VERSION, meta, arrays)

    @staticmethod
    def from_container(
        container: Container, layout: Layout, feature_sets: Iterable[FeatureSet]
    ) -> FeatureSpace:
        """The feature sets are needed only for their attribute functions."""
        meta, arrays = container.meta, container.arrays
        functions = _functions_of(feature_sets)
        if missing := [name for name in meta["functions"] if name not in functions]:
            raise ModelError(
                f"The model uses the word attribute {missing[0]!r}, which is code of your own. "
                "Import that code, and keep its block under `features` in the config."
            )
        data = FeatureData(
            meta["templates"],
            {name: functions[name] for name in meta["functions"]},
            {n: _unpack_table(arrays[f"table {n}"], key) for n, key in meta["tables"].items()},
            {name: RelationPlace(*place) for name, place in meta["relations"].items()},
            [arrays[f"relations {i}"] for i in range(meta["n_relation_tables"])],
        )
        vocabulary = frozenset(arrays["vocabulary"].tolist()) if "vocabulary" in arrays else None
        return FeatureSpace(data, layout, vocabulary)


def vocabulary_of(counts: Mapping[str, int], min_count: int) -> frozenset[int] | None:
    if min_count <= 0:
        return None
    return frozenset(word_id(word) for word, count in counts.items() if count >= min_count)


def _pack_table(table: WordTable) -> np.ndarray:
    words_by_value: dict[str, list[str]] = {}
    for word, value in sorted(table.values.items()):
        words_by_value.setdefault(str(value), []).append(word)
    return np.frombuffer(zlib.compress(json.dumps(words_by_value).encode()), np.uint8)


def _unpack_table(array: np.ndarray, key: str) -> WordTable:
    text = zlib.decompressobj().decompress(array.tobytes(), MAX_TABLE_BYTES)
    values: dict[str, str] = {}
    for value, words in json.loads(text).items():
        values.update(dict.fromkeys(words, value))
    return WordTable(values, key)
