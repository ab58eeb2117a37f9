"""Fixed vectors of words, from the teacher's encoder, which knows far more words than the text
shows. They are needed only in training: the finished table has them added in."""

from collections.abc import Callable, Sequence

import numpy as np

WIDTH = 256
_BATCH = 10_000

WordVectors = Callable[[Sequence[str]], np.ndarray]


def static_vectors(
    source: WordVectors | None,
    words: Sequence[str],
    counts: np.ndarray,
    rows: np.ndarray,
    n_rows: int,
) -> np.ndarray:
    """For each row that a word has, the main components of the vector of its commonest word."""
    by_count = np.argsort(-counts, kind="stable")
    by_count = by_count[rows[by_count] >= 0]
    if source is None or len(by_count) == 0:
        return np.zeros((n_rows, 0), np.float16)
    used, firsts = np.unique(rows[by_count], return_index=True)
    chosen = [words[i] for i in by_count[firsts].tolist()]
    first = source(chosen[:_BATCH])
    vectors = np.empty((len(chosen), first.shape[1]), first.dtype)  # joining would need it twice
    vectors[:_BATCH] = first
    for start in range(_BATCH, len(chosen), _BATCH):
        vectors[start : start + _BATCH] = source(chosen[start : start + _BATCH])
    vectors -= vectors.mean(axis=0)
    _, axes = np.linalg.eigh(vectors.T @ vectors)
    reduced = vectors @ axes[:, ::-1][:, :WIDTH].copy()
    del vectors
    static = np.zeros((n_rows, reduced.shape[1]), np.float16)
    static[used] = reduced / (reduced.std() + 1e-9)
    return static
