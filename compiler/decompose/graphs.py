"""Components of large graphs, by SciPy."""

from collections.abc import Sequence
from typing import Literal


def connected_labels(
    size: int,
    sources: Sequence[int],
    targets: Sequence[int],
    kind: Literal["weak", "strong"] = "weak",
) -> list[int]:
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    arcs = np.array(sources, np.int32), np.array(targets, np.int32)
    graph = csr_array((np.ones(len(sources)), arcs), shape=(size, size))
    labels: list[int] = connected_components(graph, connection=kind)[1].tolist()
    return labels
