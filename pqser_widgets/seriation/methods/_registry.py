"""A record of each method: what it needs, and what it gives. Nothing else knows them by name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..._progress import Progress
from ._ca import sort_by_ca
from ._cluster import sort_by_clusters
from ._latent_model import LatentModel
from ._model import Model
from ._model_sort import sort_by_model
from ._sorting import Sorted, SortInput
from ._spectral import sort_spectrally
from .unimodal._model import UnimodalModel


@dataclass(frozen=True)
class Method:
    name: str  #: as `seriate` takes it
    title: str  #: in a sentence
    label: str  #: on a control
    hint: str  #: a line on when to use it
    sort: Callable[[SortInput, Progress], Sorted]
    #: Which of "tau", "translate", "constraints" and "circular" it follows.
    follows: tuple[str, ...] = ()
    needs_finds: bool = False  #: whether it sorts a table of counts itself, and no similarity
    model: type[Model] | None = None  #: the one that it fits, and by which it is judged
    eigenvalue: str = ""  #: what is multiple at an M-node, if the order follows an eigenvector
    #: Whether its scores are standard coordinates of CA, in which a unit weighs as its finds do.
    gives_ca_scores: bool = False
    is_papers_sort: bool = False  #: the one that the panel, inspector and playground teach
    gives_dendrogram: bool = False  #: whether the tree's P-nodes are clusters, and no ties

    def __reduce__(self) -> tuple[Callable[[str], Method], tuple[str]]:
        return _named, (self.name,)


SPECTRAL = Method(
    "spectral",
    "spectral sort",
    "Spectral sort",
    "By the Fiedler vector of the similarity. Exact for perfect data.",
    sort_spectrally,
    follows=("tau", "translate"),
    eigenvalue="Fiedler value",
    is_papers_sort=True,
)
CA = Method(
    "ca",
    "correspondence analysis",
    "Correspondence analysis",
    "Along the first axis, as is usual in archaeology.",
    sort_by_ca,
    follows=("tau",),
    needs_finds=True,
    eigenvalue="first axis",
    gives_ca_scores=True,
)
UNIMODAL = Method(
    UnimodalModel.method,
    UnimodalModel.title,
    "Unimodal model",
    "Fits each type's rise and fall, and obeys your pairs.",
    partial(sort_by_model, UnimodalModel),
    follows=("constraints",),
    needs_finds=True,
    model=UnimodalModel,
)
LATENT = Method(
    LatentModel.method,
    LatentModel.title,
    "Latent model",
    "Fits how similarity falls with distance, on a line or a ring.",
    partial(sort_by_model, LatentModel),
    follows=("circular",),
    model=LatentModel,
)
CLUSTER = Method(
    "cluster",
    "average linkage",
    "Clustering",
    "A dendrogram with its leaves in the best order. For clusters, not gradients.",
    sort_by_clusters,
    gives_dendrogram=True,
)

METHODS = {method.name: method for method in (SPECTRAL, CA, UNIMODAL, LATENT, CLUSTER)}


def following(option: str) -> Method:
    """The first method that follows an option."""
    return next(method for method in METHODS.values() if option in method.follows)


def _named(name: str) -> Method:
    return METHODS[name]
