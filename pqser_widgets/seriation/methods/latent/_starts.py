"""Orders to start a fit from. Each fails on some kind of data, and seldom all on the same."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

from ...._progress import still_working
from ....engine._chunks import chunks
from ....engine._groups import inverse
from ....kernel._types import Floats, Ints, Matrix
from ....kernel._validate import row_of_entries
from ._embedding import smoothest
from ._links import backbone, crossing, nearest, with_weights

_AXES = (4, 12)  # a wide band needs few eigenvectors, and a narrow one many
_BACKGROUND = 0.05
_MOST_COMPARED = 3_000  # units, up to which every two are compared in the eigenvectors
_LANDMARKS = 150  # the leaves of a dendrogram, whose ordering takes their cube
_WALKS = (6, 12, 24)  # steps of each round of diffusion
_PROBES = 32  # random vectors that are diffused
_CLOSE = 0.6  # the least cosine between the probes at the two ends of a true link


def starts(links: Matrix, near: Matrix, circular: bool) -> Iterator[Ints]:
    """Each start is a rank per unit."""
    n = links.shape[0]
    values, vectors = smoothest(links, _AXES[-1], _BACKGROUND)
    yield from _along(vectors, links, circular)
    points = [_directions((vectors * values.clip(1e-3))[:, :axes]) for axes in _AXES]
    graphs = [_without_shortcuts(near)]
    if n <= _MOST_COMPARED:
        graphs += [
            _neighbours(p, max(6, n // share)) for p, share in zip(points, (6, 16), strict=True)
        ]
    for graph in graphs:
        yield from _along(smoothest(graph, 2)[1], graph, circular)
    yield _by_dendrogram(points[-1], links, circular)


def ranks_of(scores: Floats) -> Ints:
    return inverse(np.argsort(scores, kind="stable"))


def _along(vectors: Floats, graph: Matrix, circular: bool) -> Iterator[Ints]:
    """The Fiedler vector, and the angle that it makes with the next, which follows a horseshoe."""
    angle = ranks_of(np.arctan2(vectors[:, 0], vectors[:, 1]))
    if not circular:
        yield ranks_of(vectors[:, 0])
    yield angle if circular else _cut_open(angle, graph)


def _cut_open(rank: Ints, graph: Matrix) -> Ints:
    return np.asarray((rank - crossing(graph, rank, len(rank) / 4).argmin()) % len(rank))


def _directions(points: Floats) -> Floats:
    return np.asarray(points / (np.linalg.norm(points, axis=1, keepdims=True) + 1e-30))


def _neighbours(points: Floats, count: int) -> Matrix:
    """A connected graph of the nearest points."""
    cosines = points @ points.T
    graph = nearest(cosines, count)
    if sparse.csgraph.connected_components(graph)[0] == 1:
        return graph
    every = sparse.csr_array(2 - cosines)
    return graph + backbone(every, every.data)


def _without_shortcuts(links: Matrix) -> Matrix:
    """A few false links fold a long sequence. Diffusion finds them: it leaves their ends unlike."""
    n, graph, rng = links.shape[0], links, np.random.default_rng(0)
    row, cosine = row_of_entries(links), np.empty(links.nnz, np.float32)
    for steps in _WALKS:
        degree = graph.sum(axis=1)[:, None] + np.float32(1e-30)
        probes = rng.standard_normal((n, _PROBES), np.float32)
        for _ in range(steps):
            probes = 0.2 * probes + 0.8 * (graph @ probes) / degree
            probes -= degree.T @ probes / degree.sum()
        probes = _directions(probes)
        for part in chunks(np.full(links.nnz, _PROBES), lambda _: still_working()):
            cosine[part] = np.einsum("ij,ij->i", probes[row[part]], probes[links.indices[part]])
        graph = with_weights(links, links.data * (cosine > _CLOSE))
        graph = graph + backbone(links, 2 - cosine) * (0.3 * links.data.mean())
    return graph


def _by_dendrogram(points: Floats, links: Matrix, circular: bool) -> Ints:
    """The optimal leaf order of some points, which keeps clusters whole. The rest join them."""
    n = len(points)
    marks = points[np.random.default_rng(0).permutation(n)[:_LANDMARKS]]
    tree = hierarchy.linkage(pdist(marks), "average", optimal_ordering=True)
    rank = ranks_of((points @ marks[hierarchy.leaves_list(tree)].T).argmax(axis=1))
    return rank if circular else _cut_open(rank, links)
