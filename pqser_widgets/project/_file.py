"""The project file: plain JSON with the data and every choice. Opening one runs no code.

It is a stored format: every later release must open what this one wrote.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import uuid
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import __version__
from ..tables._limits import MAX_FILE_BYTES
from ..tables._source import FileContent
from ._choices import SORTING_NAMES, Choices
from ._origin import Origin
from ._outcome import Outcome
from ._stored_data import data_from, label_from, plain, stored_data

SUFFIX = ".pqser"

_FORMAT, _VERSION = "pqser-project", 1
_HEAD = 200  # bytes in which a project names its format
_START = re.compile(rf'\W*"format"\s*:\s*"{_FORMAT}"')


def project_file(outcome: Outcome) -> bytes:
    choices = outcome.choices
    if callable(choices.options.similarity):
        raise ValueError(
            "a project holds no code, so it cannot hold your similarity function: choose one of "
            "the named similarities, or explore the matrix result.similarity"
        )
    parts = {
        "format": _FORMAT,
        "version": _VERSION,
        "made_with": f"pqser_widgets {__version__}",
        "reading": dict(choices.reading),
        "options": {name: getattr(choices.options, name) for name in SORTING_NAMES},
        "constraints": [plain(pair) for pair in choices.constraints],
        "first": plain(choices.first),
        "turned": choices.turned,
        "level": choices.level,
        "thorough": choices.thorough,
        # Even if it is the method's own, which another machine or release might not repeat.
        "order": outcome.result.order.tolist(),
        "data": stored_data(choices.origin),
    }
    lines = (f' "{name}": {json.dumps(value, default=str)}' for name, value in parts.items())
    content = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    if len(content) > MAX_FILE_BYTES:
        raise ValueError(
            f"this project would be past the limit of {MAX_FILE_BYTES:,} bytes for opening a "
            "file; keep the data and the line of Python instead"
        )
    return content


def save_project(outcome: Outcome, target: str | os.PathLike[str]) -> None:
    """Write beside ``target`` and then rename, so that a failure leaves an earlier file whole."""
    path, content = Path(os.path.expanduser(target)).resolve(), project_file(outcome)
    if not path.parent.is_dir():
        raise FileNotFoundError(f'there is no folder "{path.parent}" to write in')
    if path.is_dir():
        raise IsADirectoryError(f'"{path}" is a folder; give a name that ends in {SUFFIX}')
    if path.exists():
        with path.open("rb") as earlier:
            head = earlier.read(_HEAD)
        if head and not is_project(FileContent(path.name, head)):
            raise FileExistsError(
                f'"{path.name}" exists and is no project, so it has not been overwritten; give a '
                f"name that ends in {SUFFIX}"
            )
    draft = path.with_name(f".{uuid.uuid4().hex}{SUFFIX}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def is_project(file: object) -> bool:
    if not isinstance(file, FileContent):
        return False
    head = file.content[:_HEAD]
    text = head if isinstance(head, str) else head.decode(errors="replace")
    return file.name.lower().endswith(SUFFIX) or bool(_START.match(text))


def opened_project(holder: Origin) -> Choices:
    """The choices in the project file that ``holder`` has as its data."""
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
    if version > _VERSION:
        raise ValueError(
            f"{holder.title} was saved by a newer pqser_widgets, in version {version} of the "
            f"format, and this one reads up to version {_VERSION}: upgrade pqser_widgets"
        )
    try:
        return _choices_in(parts, holder)
    except KeyError as error:
        raise damaged(holder, f'"{error.args[0]}" is missing') from None
    except (ValueError, TypeError, OverflowError, RecursionError) as error:
        raise damaged(holder, str(error)) from None


def _choices_in(parts: dict[str, Any], holder: Origin) -> Choices:
    kinds = {"data": dict, "reading": dict, "options": dict, "turned": bool, "thorough": bool}
    for name, kind in (kinds | {"constraints": list, "order": list}).items():
        if not isinstance(parts[name], kind):
            raise TypeError(f'"{name}" holds the wrong kind of value')
    code = f"pq.explore({holder.code}).data"
    origin = Origin(holder.title, code, data_from(parts["data"]), holder.remark)
    choices = Choices(origin).changed(
        **{name: parts["options"][name] for name in SORTING_NAMES},
        reading=parts["reading"],
        constraints=list(map(label_from, parts["constraints"])),
        level=parts["level"],
        first=label_from(parts["first"]),
    )
    rest = {name: parts[name] for name in ("turned", "thorough", "order")}
    return replace(choices, as_saved=True, **rest)


def damaged(holder: Origin, why: str) -> ValueError:
    return ValueError(f"the project {holder.title} is damaged, and has not been opened: {why}")
