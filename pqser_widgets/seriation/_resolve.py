"""Deciding each "auto" among the options, and refusing those that do not suit the data."""

from __future__ import annotations

from .._text import Note, as_note, listed, refusal
from ._constraints import rows_of_pairs
from ._input import Dataset
from ._measures import SIMILARITIES, measure_of
from ._options import AUTO, Options
from ._similarity import constant_rows, is_binary
from .methods._registry import LATENT, METHODS, UNIMODAL, Method
from .methods._sorting import holds_finds

_COORDINATES = 3  # columns with negative entries, as many as may stray into a table of finds
_FOR_MEASUREMENTS = [name for name, measure in SIMILARITIES.items() if measure.of_measurements]


def resolved(asked: Options, dataset: Dataset) -> Options:
    """The options with each "auto" decided. Only a table has a similarity to decide."""
    method = _suitable(asked, dataset) if asked.method == AUTO else METHODS[asked.method]
    options = asked._replace(kind=dataset.kind, method=method.name)
    if dataset.kind != "table":
        _refuse_what_needs_a_table(options, method)
        return options
    if asked.similarity == AUTO:
        similarity = "dot" if is_binary(dataset.values) else "brainerd-robinson"
        options = options._replace(similarity=similarity)
    if method.needs_finds and measure_of(options.similarity).of_measurements:
        raise refusal(
            f'{method.title} is for finds, and "{options.similarity}" for measurements: use ',
            {"method": LATENT.name},
            ", or ",
            {"similarity": AUTO},
        )
    if method.needs_finds or measure_of(options.similarity).needs_counts:
        _refuse_negative(dataset, options, method)
    if measure_of(options.similarity).needs_spread:
        _refuse_constant_rows(dataset)
    pairs = rows_of_pairs(asked.constraints, dataset.source.rows)
    return options._replace(constraints=tuple((a, b) for a, b in pairs.tolist()))


def _suitable(asked: Options, dataset: Dataset) -> Method:
    """The unimodal model would pass over a ring, and a similarity function of the user's."""
    wants_latent = asked.circular or callable(asked.similarity)
    is_finds = holds_finds(dataset.values, dataset.kind, asked.similarity)
    method = UNIMODAL if asked.constraints or (is_finds and not wants_latent) else LATENT
    asked.check_followed_by(method)
    return method


def _refuse_what_needs_a_table(options: Options, method: Method) -> None:
    if method.needs_finds:
        what, instead = method.title, Note("use ", {"method": LATENT.name})
        if options.constraints:
            what, instead = f"{what}, which alone obeys constraints,", Note("leave them out")
    elif options.similarity != AUTO:
        what, instead = "a choice of similarity", Note("use ", {"similarity": AUTO})
    else:
        return
    raise refusal(
        f"{what} needs a table of units and types, and this matrix is taken as a {options.kind}: ",
        instead,
        ", or ",
        {"kind": "table"},
        " if it is a table",
    )


def _refuse_constant_rows(dataset: Dataset) -> None:
    if len(flat := dataset.source.rows[constant_rows(dataset.values)]):
        raise refusal(
            f"a row with one value throughout has no correlation, as is so of {listed(flat)}: "
            "leave such rows out, or use ",
            {"similarity": _FOR_MEASUREMENTS[0]},
        )


def _refuse_negative(dataset: Dataset, options: Options, method: Method) -> None:
    matrix = dataset.source.matrix
    if cell := matrix.find(lambda values: values < 0):
        user = method.title if method.needs_finds else f'"{options.similarity}"'
        raise refusal(
            f"{matrix.place(*cell)} is negative ({matrix.values[cell]:g}), and {user} needs counts",
            _cure_for_negative(dataset, cell[1], method),
        )


def _cure_for_negative(dataset: Dataset, column: int, method: Method) -> Note:
    """Another similarity would only hide that a single column is no type, such as a longitude."""
    signed = (dataset.values < 0).sum(axis=0) > 0
    other = {"method": LATENT.name} if method.needs_finds else {}
    if signed.all() or signed.sum() > _COORDINATES:
        first, *rest = ({"similarity": name, **other} for name in _FOR_MEASUREMENTS)
        return Note(". For measurements, use ", first, *(Note(" or ", each) for each in rest))
    heading = str(dataset.source.columns[column])
    for note in map(as_note, dataset.notes):
        aside = (
            name
            for advice in note.advice
            for key in ("about", "drop")
            for name in advice.get(key, ())
        )
        if heading in map(str, aside):
            return Note(". ", note)
    return Note(
        ": correct it, or if these are measurements use ",
        {"similarity": _FOR_MEASUREMENTS[0], **other},
    )
