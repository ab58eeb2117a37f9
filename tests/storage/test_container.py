import numpy as np
import pytest

from spacy_srconst.errors import ModelError
from spacy_srconst.storage.container import Container

PREFIX_SIZE = 28


def small(note="", version=1):
    arrays = {"numbers": np.arange(5, dtype=np.int16), "grid": np.eye(2, dtype=np.float32)}
    return Container("thing", version, {"note": note}, arrays)


def test_values_and_arrays_come_back(tmp_path):
    container = small("naïve \ud800")
    container.arrays |= {"big-endian": np.array([1, 258], ">u2"), "empty": np.zeros((0, 3))}
    container.write(tmp_path / "thing")
    found = Container.read(tmp_path / "thing", "thing", 1)
    assert found.meta == {"note": "naïve \ud800"}
    assert {name: array.tolist() for name, array in found.arrays.items()} == {
        "numbers": [0, 1, 2, 3, 4],
        "grid": [[1, 0], [0, 1]],
        "big-endian": [1, 258],
        "empty": [],
    }


def test_a_nested_container_has_its_own_kind_and_version():
    outer = Container("box", 1)
    outer.add("inner", small("deep", version=2))
    outer = Container.from_bytes(outer.to_bytes(), "box", 1)
    inner = outer.part("inner", "thing", 2)
    assert (inner.meta, sorted(inner.arrays)) == ({"note": "deep"}, ["grid", "numbers"])
    with pytest.raises(ModelError, match="Its inner was written by a newer .* format 2"):
        outer.part("inner", "thing", 1)


def test_a_file_cut_anywhere_says_so():
    data = small().to_bytes()
    for size in range(len(data)):
        with pytest.raises(ModelError, match="cut off"):
            Container.from_bytes(data[:size], "thing", 1)


def flipped(data, bit):
    damaged = bytearray(data)
    damaged[bit // 8] ^= 1 << bit % 8
    return bytes(damaged)


def test_every_flipped_bit_is_noticed():
    data = small().to_bytes()
    for bit in range(8 * len(data)):
        with pytest.raises(ModelError):
            Container.from_bytes(flipped(data, bit), "thing", 1)


def test_a_wrong_header_length_is_noticed_however_much_padding_the_header_has():
    for length in range(0, 64, 8):
        data = small("x" * length).to_bytes()
        for bit in range(8 * PREFIX_SIZE):
            with pytest.raises(ModelError):
                Container.from_bytes(flipped(data, bit), "thing", 1)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x80\x04 a pickle", "is no spacy-srconst thing file"),
        (small().to_bytes().replace(b"\n", b"\r\n", 1), "is damaged"),
        (small().to_bytes() + b"\n", "too long"),
        (small(version=2).to_bytes(), r"newer spacy-srconst \(thing format 2; .* up to 1\)"),
        (flipped(small().to_bytes(), 65), r"newer spacy-srconst \(layout 3"),
        (Container("tagger", 1).to_bytes(), "holds a tagger, where a thing is needed"),
    ],
    ids=["foreign", "line ends", "longer", "newer format", "newer layout", "other kind"],
)
def test_the_error_names_the_file_and_the_fault(tmp_path, data, message):
    (tmp_path / "saved").write_bytes(data)
    with pytest.raises(ModelError, match=f"saved .*{message}"):
        Container.read(tmp_path / "saved", "thing", 1)


def test_a_missing_file_is_a_model_error(tmp_path):
    with pytest.raises(ModelError, match="Cannot read the thing at .*absent"):
        Container.read(tmp_path / "absent", "thing", 1)
