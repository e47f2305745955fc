"""`seriate`: from the user's data and options to a result."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from .._progress import reporting
from .._text import Advice, Note, as_note, as_python
from ..engine._threads import threads_for
from ..kernel._validate import as_labels
from ..tables._options import READING_NAMES as READING_NAMES
from ._analysis import Analysis, is_slow, sort_input
from ._input import interpret
from ._measures import measure_of
from ._options import AUTO, Options
from ._refine import check_refined_size
from ._resolve import resolved
from ._result import Seriation, State, result_of, state_of
from ._source import Source, load

#: Every keyword of `seriate`, and so of whatever passes its options on to `as_seriation`.
OPTION_NAMES = (*Options._fields, *READING_NAMES)

_WIDGETS_OWN = {"labels", "layout"}


def seriate(
    data: Any,
    *,
    kind: str = "auto",
    similarity: str | Callable[..., Any] = "auto",
    method: str = "spectral",
    refine: bool = False,
    tau: float | None = None,
    translate: float = True,
    constraints: Iterable[tuple[Hashable, Hashable]] | None = None,
    circular: bool = False,
    **reading: Any,
) -> Seriation:
    """Put units in order, so that those which are alike stand together.

    Parameters
    ----------
    data : matrix, path or file
        A table with a row per unit and a column per type, or a square matrix that compares the
        units. A DataFrame's index gives the labels. A file is read by `read_table`. A polars or
        pyarrow table, a NetworkX graph and the result of ``pdist`` are taken too.
    kind : {"auto", "table", "similarity", "dissimilarity"}
        "auto" takes a square, symmetric matrix as a similarity and anything else as a table.
    similarity : str or callable
        How the rows of a table are compared. For finds: "dot", "brainerd-robinson", "jaccard" or
        "cosine". For measurements: "euclidean" or "correlation". "auto" is "dot" for a table of 0
        and 1, and "brainerd-robinson" for any other. A function takes the table and returns the
        matrix, or takes two rows and returns a number.
    method : {"spectral", "auto", "unimodal", "latent", "ca", "cluster"}
        "spectral" is the paper's sort. For noisy data take "auto", which is "unimodal" for a table
        of finds (a fit of each type's rise and fall), and else "latent" (a fit of how similarity
        falls with distance). "ca" is correspondence analysis, and "cluster" is average linkage
        with optimal leaf ordering.
    refine : bool
        Lower the 2-SUM by a local search. That does not always give a truer chronology.
    tau, translate
        As for `spectrsort`. Correspondence analysis does not translate, and the other methods
        use neither.
    constraints : pairs of labels, optional
        (earlier, later) units, as stratigraphy gives them. They need ``method="unimodal"``, whose
        fit they inform. They give the direction, and always hold in the order. A note says if
        they leave the direction in doubt, or if the finds speak against one.
    circular : bool
        With "latent" or "auto": the units lie on a ring, which `order` cuts at its weakest place.
    **reading
        The options of `read_table`, such as ``sheet=``, for a file. ``drop``, ``drop_rows``,
        ``transpose`` and ``about`` work for any table; positions such as `order` then count in
        what is left. ``about`` names columns that describe the units and are not sorted on, or
        gives them as a DataFrame or Series by label.

    Returns
    -------
    Seriation
        Read its `notes`: they say what was assumed, and where the order is arbitrary.

    Examples
    --------
    >>> result = pq.seriate(pq.datasets.bornholm()).orient(first="Mollebakken 2")
    >>> result.order.tolist()
    [0, 1, 2, 3, 5, 6, 4, 8, 7, 10, 9]
    >>> result.is_robinson, result.criteria["two_sum"]
    (False, 506.0)
    """
    given = locals()
    options = Options(**{name: given[name] for name in Options._fields}).checked()
    _refuse_unknown(reading)
    return _run(load(data, reading, options.kind), options)


def as_seriation(data: Any, **options: Any) -> Seriation:
    """What a widget was given, as a `Seriation`. One passes through, unless options change it."""
    if isinstance(data, Seriation):
        return rerun(data, **options) if options else data
    reading, sorting = _split(options)
    asked = Options(**sorting).checked()

    def reworded(note: object) -> Note:
        return as_note(note).with_advice(lambda advice: _for_widget(advice, data, reading))

    try:
        source = load(data, reading, asked.kind)
    except ValueError as error:
        raise ValueError(reworded(error)) from error.__cause__
    return _run(source._replace(notes=tuple(map(reworded, source.notes))), asked)


def rerun(result: Seriation, **changes: Any) -> Seriation:
    """Seriate the same data with some options changed. They are read again only if need be."""
    reading, sorting = _split(changes)
    state = state_of(result)
    asked = state.asked._replace(**sorting).checked()
    source = load(state.source, reading, asked.kind)
    if changes.keys() == {"about"} and source.matrix.values.shape == state.values.shape:
        dataset = interpret(source, asked.kind, measure_of(asked.similarity).of_measurements)
        if not (dataset.values != state.values).sum():  # so the order and its direction can stay
            return result_of(replace(state, dataset=dataset))
    return _run(source, asked)


def _split(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options for reading, and those for sorting."""
    _refuse_unknown(options)
    reading = {name: value for name, value in options.items() if name in READING_NAMES}
    return reading, {name: value for name, value in options.items() if name not in reading}


def _refuse_unknown(names: Iterable[str]) -> None:
    if unknown := sorted(set(names) - set(OPTION_NAMES)):
        close = get_close_matches(unknown[0], OPTION_NAMES, 1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise TypeError(f"seriate() got an unexpected keyword argument {unknown[0]!r}{hint}")


def _for_widget(advice: Advice, data: object, reading: dict[str, Any]) -> str | Advice:
    """Advice on a name that a widget has for something else, as a call of `read_table`."""
    if not advice.keys() & _WIDGETS_OWN:
        return advice
    file = as_python(os.fsdecode(data)) if isinstance(data, str | os.PathLike) else "file"
    return f"pq.read_table({file}, {Note(reading | advice)})"


def _run(source: Source, asked: Options) -> Seriation:
    dataset = interpret(source, asked.kind, measure_of(asked.similarity).of_measurements)
    options, n = resolved(asked, dataset), len(source.rows)
    if options.refine:
        check_refined_size(n)
    labels = as_labels(source.rows, n) if source.labelled else None
    with threads_for(n), reporting("Sorting", slow=is_slow(dataset.values, options)) as progress:
        data = sort_input(
            dataset.values, options, labels, source.matrix.eps, asked.similarity != AUTO
        )
        analysis = Analysis(data, options, progress)
    order = analysis.tree.frontier()
    if asked.refine:
        with reporting("Refining") as progress:
            order = analysis.refined(order, progress=progress)
    return result_of(State(dataset, asked, analysis, analysis.tree, order))
