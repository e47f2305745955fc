"""A column that a drawing is asked to show: by its name, by label, or as a value for each unit."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._text import in_quotes, listed


def find_column(name: object, about: pd.DataFrame) -> pd.Series | None:
    """The column of ``about`` with this name, which may have come from a page as text."""
    places = [k for k, each in enumerate(about.columns) if str(each) == str(name)]
    return about.iloc[:, places[0]] if places else None


def as_column(given: Any, about: pd.DataFrame, argument: str) -> pd.Series:
    """A value for each row of ``about``, whose index has the units' labels in input order."""
    if isinstance(given, Mapping):
        given = pd.Series(given)
    if isinstance(given, pd.Series):
        column = by_label(given, about.index, argument)
    elif isinstance(given, Hashable) and not isinstance(given, range):
        if (column := find_column(given, about)) is None:
            known = f"has {listed(about.columns)}" if about.shape[1] else "has no columns"
            raise ValueError(
                f"{argument}: {in_quotes(given)} is not among the columns about the units, and "
                f"about= {known}; name it there, or give a Series by label"
            )
    elif np.shape(given) == (len(about),):
        column = pd.Series(list(given) if isinstance(given, range) else given)
    else:
        raise ValueError(
            f"{argument} must be a column's name, a Series by label, or a value for each of the "
            f"{len(about):,} units; got the shape {np.shape(given)}"
        )
    return column


def as_about(given: Any, own: pd.DataFrame) -> pd.DataFrame:
    """``own``, with the columns of an ``about=`` argument that comes after the sort."""
    if isinstance(given, pd.Series | pd.DataFrame):
        added = by_label(pd.DataFrame(given), own.index, "about")
        return pd.concat([own.drop(columns=added.columns, errors="ignore"), added], axis=1)
    names = [given] if isinstance(given, str) else list(given)
    if absent := [name for name in names if find_column(name, own) is None]:
        raise ValueError(
            f"about: the units are sorted already, so it is too late to set {listed(absent)} "
            "aside; give about= to seriate, or give a DataFrame or Series by label"
        )
    return own


def by_label(values: Any, labels: pd.Index, argument: str) -> Any:
    """A Series or DataFrame with a row for each of ``labels``, which is empty if it had none."""
    if values.index.equals(labels):
        return values
    theirs, ours = (pd.Index(list(map(str, each))) for each in (values.index, labels))
    if theirs.has_duplicates:
        twice = theirs[theirs.duplicated()].unique()
        raise ValueError(f"{argument} has more than one row for {listed(twice)}")
    if not ours.isin(theirs).any():
        raise ValueError(
            f"{argument} is matched by label, and has none of the units' labels: it has "
            f"{listed(theirs, 3)}, and they are {listed(ours, 3)}"
        )
    return values.set_axis(theirs).reindex(ours).set_axis(labels)
