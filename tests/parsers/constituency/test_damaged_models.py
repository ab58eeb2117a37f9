"""Seeded fuzzing of the loader. The checksum is always made right, so the damage gets through."""

import copy
import json
import os
import random
import struct
import zlib
from functools import cache

import numpy as np
import pytest
from small_models import check_tree, sample, train_parser

from spacy_srconst.engine.features.sets import FeatureSet, Relation, WordTable
from spacy_srconst.errors import ModelError
from spacy_srconst.parsers.constituency.model import KIND, VERSION, ShiftReduceParser
from spacy_srconst.storage.container import Container

ROUNDS = 15_000 if os.environ.get("SRCONST_SLOW") == "1" else 300
PREFIX = struct.Struct("<8sIIQI")
SENTENCES = [["Go"], ["The", "dog", "chased", "a", "cat", "(", '"', "."]]
ODD_VALUES = [
    None, True, False, -1, 0, 1, 2, 3, 8, 31, 32, 64, 1000, 65536, 2**31, -(2**31), 2**64, 0.5,
    1e300, float("nan"), float("inf"), "", "w", "n", "shape", "kind", "likes", "S", "UNARY",
    "SHIFT", "IDLE", "FINISH", "REDUCE_RIGHT", "s9.l.r.u.split.next.next.next.w", "q3.t2",
    "s0.below.front.n", "|u1", "<i2", "<u4", "<u8", "<f4", "|O", [], [0], [-1], [1, 1], [2**40, 0],
    ["a"], [[]], {},
]  # fmt: skip


@cache
def model_bytes():
    resources = {
        "kind": WordTable({"dog": "animal", "cat": "animal"}),
        "likes": Relation.from_dict({("chased", "cat"): 3, ("the", "dog"): 1}),
    }
    templates = ["s0.c + s1.c", "s0.c + q0.t", "s0.kind + q0.t2", "likes(s1, s0)", "s0.len"]
    parser = train_parser(
        sample("train")[:6],
        features=[FeatureSet(templates, load=lambda: resources)],
        tagger_sets=[FeatureSet(["q0.n:1", "q0.tags + s0.t", "q0.quote"])],
        min_weight=0,
        min_feature_weight=0,
    )
    return parser.to_container().to_bytes()


def header_and_arrays():
    data = model_bytes()
    start = PREFIX.size + PREFIX.unpack_from(data)[2]
    return json.loads(data[PREFIX.size : start]), data[start:]


def sealed(header, arrays):
    text = json.dumps(header).encode()
    text += b" " * (-(PREFIX.size + len(text)) % 64)
    body = text + arrays
    return PREFIX.pack(b"SRCONST\n", 1, len(text), PREFIX.size + len(body), zlib.crc32(body)) + body


def places(value):
    """Each (list or dict, key) in a header."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def damage_header(rng):
    header, arrays = header_and_arrays()
    for _ in range(rng.choice([1, 1, 2])):
        holder, key = rng.choice(list(places(header)))
        if rng.random() < 0.15:
            del holder[key]
        elif rng.random() < 0.3 and type(holder[key]) is int:
            holder[key] += rng.choice([-64, -8, -1, 1, 8, 64])
        else:
            holder[key] = copy.deepcopy(rng.choice(ODD_VALUES))
    return sealed(header, arrays)


def damage_arrays(rng):
    container = Container.from_bytes(model_bytes(), KIND, VERSION)
    name = rng.choice(sorted(container.arrays))
    array = container.arrays[name].copy()
    raw = array.reshape(-1).view(np.uint8)
    kind = rng.randrange(6)
    if kind < 2:
        for _ in range(rng.choice([1, 1, 8])):
            raw[rng.randrange(len(raw))] ^= 1 << rng.randrange(8)
    elif kind == 2:
        raw[rng.choice([0, rng.randrange(len(raw))]) :] = rng.choice([0, 1, 0x7F, 0x80, 0xFF])
    elif kind == 3:
        array = array[rng.sample(range(len(array)), len(array))]
    elif kind == 4:
        array = rng.choice([array[:0], array[:1], array[:-1], array.repeat(2, axis=0), array.T])
    else:
        array = container.arrays[rng.choice(sorted(container.arrays))]
    container.arrays[name] = array
    return container.to_bytes()


def parses_or_is_refused(data):
    try:
        parser = ShiftReduceParser.from_bytes(data)
        results = parser.parse(SENTENCES, beam_width=min(parser.beam_width, 20))
    except ModelError:
        return False
    for words, [parse] in zip(SENTENCES, results, strict=True):
        check_tree(words, parse)
    return True


def test_resealing_alone_does_no_harm():
    assert parses_or_is_refused(sealed(*header_and_arrays()))


@pytest.mark.filterwarnings("ignore:invalid value encountered in cast")
@pytest.mark.parametrize("damage", [damage_header, damage_arrays])
def test_a_damaged_model_gives_an_error_or_valid_trees(damage):
    n_parsed = 0
    for seed in range(ROUNDS):
        try:
            n_parsed += parses_or_is_refused(damage(random.Random(seed)))
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
    assert ROUNDS // 20 < n_parsed < ROUNDS - ROUNDS // 20  # so both outcomes were tried


def test_a_newer_version_of_any_part_says_so():
    header, arrays = header_and_arrays()
    versioned = [holder for holder, key in places(header) if key == "version"]
    assert len(versioned) == 6
    for holder in versioned:
        holder["version"] += 1
        with pytest.raises(ModelError, match=f"newer spacy-srconst .{holder['kind']} format"):
            ShiftReduceParser.from_bytes(sealed(header, arrays))
        holder["version"] -= 1


def test_an_empty_array_of_enormous_length_is_refused():
    header, arrays = header_and_arrays()
    header["arrays"]["model/keys"]["shape"] = [2**50, 0]
    with pytest.raises(ModelError, match="damaged"):
        ShiftReduceParser.from_bytes(sealed(header, arrays))


def test_a_full_relation_table_is_refused_because_a_look_up_would_never_end():
    container = Container.from_bytes(model_bytes(), KIND, VERSION)
    container.arrays["model/features/relations 0"] = np.ones((4, 2), np.uint32)
    with pytest.raises(ModelError, match="damaged .a relation table is malformed or full"):
        ShiftReduceParser.from_bytes(container.to_bytes())
