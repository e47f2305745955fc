"""A column that describes the units, such as a date or a period, and how it agrees with an order.

Both kinds of column are judged by one statistic: the share of the variance of the units' ranks
that the column explains. For numbers that is the square of their rank correlation.
"""

from __future__ import annotations

import datetime
import math
import numbers
import re
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from .._text import in_quotes
from ..kernel._types import Floats, Ints
from ..tables._interface import readings

#: A column beats chance if shuffled values agree as well as it does no more often than this.
CHANCE = 0.05

_SHUFFLES = 999
_SHUFFLED_UNITS = 200  # with more units, the chi-squared approximation is close enough
# Text such as "modern" may stand among measurements. Among a few codes, "3a" is one more code.
_LONGEST_DATE = 100  # letters; anything longer is a remark
_MOST_UNREAD, _MOST_CODES = 0.2, 8

# "None" is not among these, since it is a fair answer to "which weapon?".
_NO_VALUE = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "nd", "n.d.", "unknown"}
_NO_VALUE_MARKS = "?-–—−. "
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_ISO_MONTH = re.compile(r"[12]\d{3}-(0[1-9]|1[0-2])")
_DAY_AND_MONTH = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4})")
_ABOUT = re.compile(r"^(?:(?:circa|about|approx\.?|ca?\.?|~|≈)\s*)|\s*\?$")
_ERROR = re.compile(r"\s*\(?(?:±|\+/?-)\s*[\d.,]+\)?")
_ERA = re.compile(r"\s*(?:cal\.?\s*)?(?<![a-z])(b\.?c\.?(?:e\.?)?|a\.?d\.?|c\.?e\.?|b\.?p\.?)\s*")
_RANGE = re.compile(r"(?<=[\d.a-z])\s*(?:[-–—]|to(?=\s))\s*(?=[-−\da-z])")
_UNIT = re.compile(r"\s*(mm|cm|m|km|g|kg|ka|yrs?|years)$")


class Column(NamedTuple):
    """What is known of each unit, as numbers."""

    name: str
    kind: Literal["numbers", "categories"]
    #: In input order, NaN for a unit without a value. A category is its place in `categories`, and
    #: a date is a year with a fraction, negative if BC.
    values: Floats
    categories: tuple[Any, ...] = ()
    is_ordered: bool = True  #: whether the values can rise and fall, as ordered categories can
    #: True for calendar dates, False for years BP, and None where the values do not say.
    rises_with_time: bool | None = None
    unread: tuple[str, ...] = ()  #: texts among numbers, which count as no value


class Agreement(NamedTuple):
    """How well a column agrees with an order."""

    kind: Literal["numbers", "categories"]
    value: float  #: the rank correlation, from -1 to 1, or the separation, from 0 to 1
    units: int  #: how many have a value
    p_value: float  #: against shuffled values, whichever way the order runs

    @property
    def beats_chance(self) -> bool:
        return self.p_value <= CHANCE


def read_column(series: pd.Series) -> Column:
    """The numbers or the categories in ``series``. A categorical dtype always means categories.

    Examples
    --------
    >>> import pandas as pd
    >>> read_column(pd.Series(["c. 450 BC", "AD 100-120", "?"])).values.tolist()
    [-450.0, 110.0, nan]
    >>> read_column(pd.Series(["LT 10", "LT 9", None])).categories
    ('LT 9', 'LT 10')
    """
    name = "" if series.name is None else str(series.name)
    if isinstance(series.dtype, pd.CategoricalDtype):
        used = series.cat.remove_unused_categories().cat
        codes = used.codes.to_numpy()
        values = np.where(codes < 0, np.nan, codes)
        return Column(name, "categories", values, tuple(used.categories), bool(used.ordered))
    if series.dtype.kind in "iuf":
        values = series.to_numpy(float, na_value=np.nan)
        return Column(name, "numbers", np.where(np.isfinite(values), values, np.nan))
    given = [_tidied(cell) for cell in series.tolist()]
    codes, cells = pd.factorize(pd.Series(given, dtype=object))
    cells, has_value = cells.tolist(), codes >= 0

    def per_unit(per_cell: Floats) -> Floats:
        return np.asarray(np.append(per_cell, np.nan)[codes])

    found, rises_with_time = _as_numbers(cells)
    unread = tuple(str(cell) for cell, x in zip(cells, found, strict=True) if math.isnan(x))
    few_unread = np.isnan(per_unit(found)[has_value]).sum() <= _MOST_UNREAD * has_value.sum()
    if not unread or (few_unread and len(cells) - len(unread) > _MOST_CODES):
        return Column(name, "numbers", per_unit(found), (), True, rises_with_time, unread)
    ranked = sorted(range(len(cells)), key=lambda k: _natural_key(cells[k]))
    places = np.argsort(ranked).astype(float)
    return Column(name, "categories", per_unit(places), tuple(cells[k] for k in ranked), False)


def agreement(column: Column, order: Ints) -> Agreement:
    """How well ``column`` agrees with ``order``, which may leave units out.

    The separation of categories is 1 if each stands together, and 0 if their units are as far
    from their category's middle as they are on average in a random order, or further.
    """
    values = _known(column, order)
    n = len(values)
    if column.kind == "numbers":
        scores = _centred_ranks(values)
        value = _correlation(scores)
    else:
        scores = np.unique(values, return_inverse=True)[1].astype(float)
        sizes = np.bincount(scores.astype(np.intp)).astype(float)
        if len(sizes) == n:
            raise ValueError(
                f"{_called(column)} has another text for every unit, so it holds neither numbers "
                "nor categories"
            )
        by_chance = (len(sizes) - 1) / (n - 1)
        at_best = 1 - (sizes**3 - sizes).sum() / (n**3 - n)
        explained = _explained(column, scores, np.arange(n)[None])[0]
        value = max(0.0, (explained - by_chance) / (at_best - by_chance))
    return Agreement(column.kind, round(float(value), 12), n, _p_value(column, scores))


def trend(column: Column, order: Ints) -> float:
    """The rank correlation with ``order``, for giving it a direction. It is never 0."""
    if not column.is_ordered:
        raise ValueError(
            f"{_called(column)} holds categories, which neither rise nor fall; give the direction "
            "by numbers or dates, or by naming an early unit"
        )
    correlation = _correlation(_centred_ranks(_known(column, order, least=2)))
    if correlation == 0:
        raise ValueError(f"{_called(column)} neither rises nor falls along the order")
    return correlation


def _called(column: Column) -> str:
    return f"the column {in_quotes(column.name)}" if column.name else "the column"


def _known(column: Column, order: Ints, least: int = 3) -> Floats:
    """The values along ``order``, without the gaps."""
    values = column.values[order]
    values = values[~np.isnan(values)]
    if len(values) < least:
        raise ValueError(
            f"{_called(column)} has a value for {len(values)} of the units in the order, and "
            f"comparing takes at least {least}"
        )
    if values.min() == values.max():
        raise ValueError(f"{_called(column)} has the same value for every unit that has one")
    return np.asarray(values)


def _centred_ranks(values: Floats) -> Floats:
    return np.asarray(pd.Series(values).rank().to_numpy() - (len(values) + 1) / 2)


def _correlation(ranks: Floats) -> float:
    places = np.arange(len(ranks)) - (len(ranks) - 1) / 2
    return float(np.clip(ranks @ places / math.sqrt((ranks @ ranks) * (places @ places)), -1, 1))


def _explained(column: Column, scores: Floats, places: Ints) -> Floats:
    """For each row of ``places``, the share of its variance that the units' scores explain."""
    n = len(scores)
    centred = places - (n - 1) / 2
    if column.kind == "numbers":
        between = (centred @ scores) ** 2 / (scores @ scores)
    else:
        sizes = np.bincount(scores.astype(np.intp))
        by_category = centred[:, np.argsort(scores, kind="stable")]
        sums = np.add.reduceat(by_category, np.cumsum(sizes) - sizes, axis=1)
        between = (sums**2 / sizes).sum(axis=1)
    return np.asarray(between / ((n**3 - n) / 12))


def _p_value(column: Column, scores: Floats) -> float:
    n = len(scores)
    observed = _explained(column, scores, np.arange(n)[None])[0]
    if n > _SHUFFLED_UNITS:
        freedom = 1 if column.kind == "numbers" else scores.max()
        return float(chdtrc(freedom, (n - 1) * observed))
    shuffled = np.random.default_rng(0).permuted(np.tile(np.arange(n), (_SHUFFLES, 1)), axis=1)
    # Sorted, the scores meet the same shuffles in every order, so the direction changes nothing.
    as_good = _explained(column, np.sort(scores), shuffled) >= observed - 1e-12
    return float((1 + as_good.sum()) / (1 + _SHUFFLES))


def _tidied(cell: object) -> object:
    """``cell`` without spare spaces, or None if it says that there is no value."""
    if not pd.api.types.is_scalar(cell):
        cell = str(cell)
    if not isinstance(cell, str):
        return None if pd.isna(cell) else cell
    text = " ".join(cell.split())
    return None if text.casefold() in _NO_VALUE or not text.strip(_NO_VALUE_MARKS) else text


def _natural_key(cell: object) -> tuple[list[str | int], str]:
    """Sorts "Phase 9" before "Phase 10"."""
    parts = re.split(r"(\d+)", str(cell).casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], str(cell)


class _Reading(NamedTuple):
    """One cell as a number. Some texts can be read in two ways, and the column decides."""

    usual: float  #: with a decimal point, or with the day before the month
    other: float  #: with a decimal comma, or with the month first
    scale: str = ""  #: "calendar", "bp", a unit of measurement, or nothing


_UNREAD = _Reading(math.nan, math.nan)


def _as_numbers(cells: list[Any]) -> tuple[Floats, bool | None]:
    """Each cell as a number or NaN, and `Column.rises_with_time`."""
    read = [_read(cell) for cell in cells]
    both = np.array([each[:2] for each in read], float).reshape(-1, 2)
    both[~np.isfinite(both)] = np.nan
    scales = {each.scale for each in read} - {""}
    if len(scales) > 1:  # years BP beside years BC, or cm beside m, do not rank as they are written
        return np.full(len(cells), np.nan), None
    rises_with_time = {"calendar": True, "bp": False}.get(min(scales, default=""))
    return both[:, np.isnan(both).sum(axis=0).argmin()], rises_with_time


def _read(cell: Any) -> _Reading:
    if isinstance(cell, str):
        return _read_text(cell.casefold())
    if isinstance(cell, pd.Period | np.datetime64):
        cell = cell.start_time if isinstance(cell, pd.Period) else pd.Timestamp(cell)
    if isinstance(cell, datetime.date):
        return _Reading(_year(cell), _year(cell), "calendar")
    if isinstance(cell, datetime.timedelta):
        cell = cell / datetime.timedelta(days=1)
    if isinstance(cell, numbers.Number) and not isinstance(cell, bool | complex):
        return _Reading(*[float(cell)] * 2)  # type: ignore[arg-type]
    return _UNREAD


def _year(date: datetime.date) -> float:
    days = float(date.toordinal() - datetime.date(date.year, 1, 1).toordinal())
    if isinstance(date, datetime.datetime):
        days += (date.hour + (date.minute + (date.second + date.microsecond / 1e6) / 60) / 60) / 24
    return date.year + days / 366


def _year_of_text(iso: str) -> float:
    try:
        return _year(datetime.datetime.fromisoformat(iso))
    except ValueError:
        return math.nan


def _read_text(text: str) -> _Reading:
    """A number, a date, or an estimate such as "3450 ± 40 BP" or "c. 450-400 BC" (its middle)."""
    if len(text) > _LONGEST_DATE:
        return _Reading(math.nan, math.nan)
    if any(map(math.isfinite, plain := readings(text))):
        return _Reading(*plain)
    text += "-01" if _ISO_MONTH.fullmatch(text) else ""
    if _ISO_DATE.fullmatch(text.upper()):
        return _Reading(_year_of_text(text), _year_of_text(text), "calendar")
    if date := _DAY_AND_MONTH.fullmatch(text):
        first, _, second, year = (part.zfill(2) for part in date.groups())
        usual, other = (f"{year}-{second}-{first}", f"{year}-{first}-{second}")
        return _Reading(_year_of_text(usual), _year_of_text(other), "calendar")
    ends = [_with_scale(end) for end in _RANGE.split(_ERROR.sub("", _ABOUT.sub("", text)))]
    scales = [scale for _, scale in ends if scale]
    if len(ends) > 2 or (len(set(scales)) > 1 and set(scales) != {"bc", "ad"}):
        return _UNREAD
    shared = scales[0] if scales else ""
    pairs = np.array([readings(number) for number, _ in ends])
    if shared in ("", "ad") and [len(number) for number, _ in ends] == [4, 2]:
        pairs[1] += pairs[0] // 100 * 100  # "1250-75", and the season "1998-99"
    signs = np.array([-1 if (scale or shared) == "bc" else 1 for _, scale in ends])
    point, comma = (signs @ pairs / len(ends)).tolist()
    return _Reading(point, comma, "calendar" if shared in ("bc", "ad") else shared)


def _with_scale(text: str) -> tuple[str, str]:
    """The number in ``text``, and the era or unit that stands beside it."""
    if era := _ERA.search(text):
        name = era[1].replace(".", "")
        return _UNIT.sub("", _ERA.sub("", text, 1)), {"bce": "bc", "ce": "ad"}.get(name, name)
    unit = _UNIT.search(text)
    return _UNIT.sub("", text), unit[1] if unit else ""
