"""The project file: plain JSON with the data and every choice. Opening one runs no code.

It is a stored format: every later release must open what this one wrote. Options are stored under
their declared keys, and one that is absent has its default, so a new option needs no new version.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from .. import __version__
from .._option import Option
from .._text import InPython, in_quotes, refusal
from ..tables._interface import MAX_FILE_BYTES, FileContent, write_file
from ._choices import COLUMN_ROLES, READING, SORTING, Choices
from ._direction import Direction
from ._origin import GivenColumns, Origin
from ._outcome import Outcome
from ._stored_data import data_from, frame_from, label_from, plain, stored_data, stored_frame

SUFFIX = ".pqser"

#: How the work was being looked at: the open view, and the matrix's style. It changes no result.
Look = Mapping[str, str | bool | None]

_FORMAT, _VERSION = "pqser-project", 2
_HEAD = 200  # bytes in which a project names its format
_START = re.compile(rf'\W*"format"\s*:\s*"{_FORMAT}"')
_VERSION_1_OPTIONS = ("kind", "similarity", "method", "refine", "tau", "translate")
_FLAGS = ("known", "overruled", "turned")  # of the direction


class SavedWork(NamedTuple):
    choices: Choices
    look: Look


class _Newer(ValueError):
    """The file is sound, but holds what only a later release knows."""


def choices_part(outcome: Outcome, look: Look, with_order: bool = True) -> str:
    """The start of a project file, which `data_part` completes."""
    choices, direction = outcome.choices, outcome.choices.direction
    if callable(choices.options.similarity):
        raise refusal(
            "a project holds no code, so it cannot hold your similarity function: choose another ",
            {"similarity": ...},
            InPython(", or explore the matrix result.similarity"),
        )
    if direction.naming != choices.naming:
        direction = replace(direction, first=None, by=None)
    options = choices.options._asdict()
    parts = {
        "format": _FORMAT,
        "version": _VERSION,
        "made_with": f"pqser_widgets {__version__}",
        "reading": {READING[name].key: value for name, value in choices.reading.items()},
        "options": {x.key: options[k] for k, x in SORTING.items() if options[k] != x.default},
        "constraints": [plain(pair) for pair in choices.constraints],
        "direction": {"first": plain(direction.first), "by": direction.by}
        | {flag: getattr(direction, flag) for flag in _FLAGS},
        "level": choices.level,
        "thorough": choices.thorough,
        "columns": {role: getattr(choices, role) for role in COLUMN_ROLES},
        "look": dict(look),
        # Even if it is the method's own, which another machine or release might not repeat.
        "order": outcome.result.order.tolist() if with_order else None,
    }
    return f"{{\n{_lines(parts)},\n"


def data_part(choices: Choices) -> str:
    about = choices.given_about and stored_frame(choices.given_about.frame)
    return f"{_lines({'about': about, 'data': stored_data(choices.origin)})}\n}}\n"


def _lines(parts: dict[str, Any]) -> str:
    return ",\n".join(f' "{k}": {json.dumps(value, default=str)}' for k, value in parts.items())


def project_file(outcome: Outcome, look: Look) -> bytes:
    content = (choices_part(outcome, look) + data_part(outcome.choices)).encode()
    if len(content) > MAX_FILE_BYTES:
        raise ValueError(
            f"this project would be past the limit of {MAX_FILE_BYTES:,} bytes for opening a "
            "file; keep the data and the line of Python instead"
        )
    if not outcome.choices.origin.is_file:
        _check_reopens(content, outcome)
    return content


def _check_reopens(content: bytes, outcome: Outcome) -> None:
    """A notebook's labels and cells can be any objects, and JSON holds only some."""
    try:
        saved = opened_project(Origin("", "", FileContent("", content))).choices
        source = saved.origin.load(saved.reading, saved.options.kind, saved.given_about)
    except (ValueError, TypeError) as error:
        why = error.__cause__ or error
        raise ValueError(f"these data cannot be saved so that they open again: {why}") from None
    if (len(source.rows), len(source.columns)) != (len(outcome.rows), len(outcome.columns)):
        raise ValueError("these data cannot be saved, since some labels differ only in their type")


def save_project(outcome: Outcome, look: Look, target: str | os.PathLike[str]) -> None:
    """A failure leaves an earlier file whole, and only a project is ever overwritten."""
    path = Path(os.path.expanduser(target))
    if path.is_file():
        with path.open("rb") as earlier:
            head = earlier.read(_HEAD)
        if head and not is_project(FileContent(path.name, head)):
            raise FileExistsError(
                f'"{path.name}" exists and is no project, so it has not been overwritten; give a '
                f"name that ends in {SUFFIX}"
            )
    write_file(project_file(outcome, look), path)


def is_project(file: object) -> bool:
    if not isinstance(file, FileContent):
        return False
    head = file.content[:_HEAD]
    text = head if isinstance(head, str) else head.decode(errors="replace")
    return file.name.lower().endswith(SUFFIX) or bool(_START.match(text))


def opened_project(holder: Origin) -> SavedWork:
    """The work in the project file that ``holder`` has as its data."""
    assert isinstance(holder.data, FileContent)
    try:
        parts = json.loads(holder.data.content)
    except (ValueError, RecursionError) as error:
        raise damaged(holder, f"it is not complete JSON ({error})") from None
    if not isinstance(parts, dict) or parts.get("format") != _FORMAT:
        raise ValueError(f"{holder.title} is not a project of the workbench")
    version = parts.get("version")
    if type(version) is not int or version < 1:
        raise damaged(holder, "it has no version number")
    try:
        if version > _VERSION:
            raise _Newer(f"in version {version} of the format, and this one reads up to {_VERSION}")
        return _work_in(_from_version_1(parts) if version == 1 else parts, holder)
    except _Newer as error:
        raise ValueError(
            f"{holder.title} was saved by a newer pqser_widgets, {error}: upgrade pqser_widgets"
        ) from None
    except KeyError as error:
        raise damaged(holder, f'"{error.args[0]}" is missing') from error
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise damaged(holder, str(error)) from error


def _from_version_1(parts: dict[str, Any]) -> dict[str, Any]:
    """Version 1 always has the same six options. Its pairs overrule an early unit unasked."""
    _check_kinds(parts, reading=dict, options=dict, turned=bool, order=list)
    if unknown := parts["reading"].keys() - {each.key for each in READING.values()}:
        raise ValueError(f"there is no option {in_quotes(min(unknown))}")
    first = parts["first"]
    direction = {"first": first, "by": None, "turned": parts["turned"]}
    return parts | {
        "options": {key: parts["options"][key] for key in _VERSION_1_OPTIONS},
        "direction": direction | {"known": False, "overruled": first is not None},
        "columns": {},
        "look": {},
        "about": None,
    }


def _work_in(parts: dict[str, Any], holder: Origin) -> SavedWork:
    _check_kinds(parts, data=dict, reading=dict, options=dict, direction=dict, constraints=list)
    _check_kinds(
        parts, thorough=bool, columns=dict, look=dict, order=list | None, about=dict | None
    )
    said = parts["direction"]
    _check_kinds(said, by=list | None, **dict.fromkeys(_FLAGS, bool))
    opened = f"pq.explore({holder.code})"
    about = None
    if parts["about"] is not None:
        about = GivenColumns(frame_from(parts["about"]), f"{opened}.about")
    origin = Origin(holder.title, f"{opened}.data", data_from(parts["data"]), holder.remark)
    choices = Choices(origin, given_about=about).changed(
        **_by_name(parts["options"], SORTING),
        **{role: parts["columns"].get(role) for role in COLUMN_ROLES},
        reading=_by_name(parts["reading"], READING),
        constraints=list(map(label_from, parts["constraints"])),
        level=parts["level"],
        first=label_from(said["first"]),
        by=said["by"],
    )
    direction: Direction = replace(choices.direction, **{flag: said[flag] for flag in _FLAGS})
    if "turned" not in parts:  # since version 2, the early unit may be one that is left out
        direction = replace(direction, request="")
    rest = {"thorough": parts["thorough"], "order": parts["order"], "direction": direction}
    return SavedWork(replace(choices, as_saved=True, **rest), parts["look"])


def _check_kinds(parts: dict[str, Any], **kinds: Any) -> None:
    for name, kind in kinds.items():
        if not isinstance(parts[name], kind):
            raise TypeError(f'"{name}" holds the wrong kind of value')


def _by_name(stored: dict[str, Any], options: Mapping[str, Option]) -> dict[str, Any]:
    names = {each.key: name for name, each in options.items()}
    if unknown := stored.keys() - names.keys():
        raise _Newer(f"with the option {in_quotes(min(unknown))}, which this one lacks")
    return {names[key]: value for key, value in stored.items()}


def damaged(holder: Origin, why: str) -> ValueError:
    return ValueError(f"the project {holder.title} is damaged, and has not been opened: {why}")
