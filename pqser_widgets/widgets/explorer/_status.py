"""The line under the tree, which says what is selected and where to find it."""

from __future__ import annotations

import textwrap

from ..._text import in_quotes
from ...kernel._tree import PQTree, flat
from ._subject import Subject


def invitation(subject: Subject, variable: str | None) -> tuple[str, str]:
    """With nothing selected. ``variable`` is None if a click would assign nothing."""
    thing, result = "a node", "its subtree"
    if subject.phases:
        thing, result = f"a {subject.phases.words.phase}", "its units"
    purpose = f"put {result} in the variable {variable}" if variable else f"see {result}"
    return "", f"Click {thing} to {purpose}."


def _leaf(leaf: PQTree) -> str:
    label = "" if flat(leaf).labels is None else f", {in_quotes(leaf.label)}"
    return f"lnode({leaf.unit}{label})"


def selection(
    what: str, quoted: PQTree | None, variable: str | None, held: bool, rearranged: bool
) -> tuple[str, str]:
    """Some code, and words about it. Only a variable that has ``held`` the subtree is said to."""
    if rearranged:
        what += ", in its stored order and not as rearranged here"
    code = ""
    if quoted is not None:
        # A leaf's repr is its name alone, which would read as if that had been assigned.
        code = repr(quoted) if quoted.unit is None else _leaf(quoted)
        code = textwrap.shorten(code, 70, placeholder=" …")
    if not variable:
        return code, f"Selected: {what}."
    if not held:
        return code, f"Selected: {what}. {variable} has changed since: click again to set it."
    if not code:
        return variable, f"holds {what}."
    return f"{variable} = {code}", f"The variable holds {what}."
