import numpy as np
import pytest

from spacy_srconst.engine.neural.matrix import kernel_name
from spacy_srconst.ml.layers import affine, bilstm, rounding

ROWS = np.random.RandomState(0).standard_normal((300, 64)).astype(np.float32)


@pytest.mark.skipif(kernel_name() == "portable", reason="the portable kernel never rounds")
@pytest.mark.parametrize(
    ("layer", "inputs"),
    [(affine(64, 64, is_hidden=True), ROWS), (bilstm(64), (ROWS, np.full(30, 10)))],
)
def test_a_hidden_layer_predicts_nearly_the_same_while_rounding(layer, inputs):
    exact = layer.initialize().predict(inputs)
    with rounding(True):
        rounded = layer.predict(inputs)
    assert 0 < (rounded - exact).std() < 0.05 * exact.std()
    assert (layer.predict(inputs) == exact).all()


def test_an_output_layer_never_rounds():
    layer = affine(64, 64).initialize()
    exact = layer.predict(ROWS)
    with rounding(True):
        assert (layer.predict(ROWS) == exact).all()
