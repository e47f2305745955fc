"""All that the workbench needs of `project`. It imports from no other module of it."""

from ._alerts import Alert, Dilemma
from ._choices import COLUMN_ROLES, READING, SORTING, Choices
from ._code import code_of
from ._direction import Direction, ends, runs_backwards
from ._draft import draft_of, restored
from ._file import SUFFIX, Look, data_part, is_project, opened_project, project_file, save_project
from ._names import NAME_LETTERS, named
from ._origin import DROPS, EXAMPLES, Origin, as_reading, example, names_in, origin_of, uploaded
from ._outcome import Outcome
from ._pairs import labels_by_name, names_of, refuse_unknown_units, without_pairs
from ._pairs_file import read_pairs
from ._project import Project, Proposal

__all__ = [
    "COLUMN_ROLES", "DROPS", "EXAMPLES", "NAME_LETTERS", "READING", "SORTING", "SUFFIX", "Alert",
    "Choices", "Dilemma", "Direction", "Look", "Origin", "Outcome", "Project", "Proposal",
    "as_reading", "code_of", "data_part", "draft_of", "ends", "example", "is_project",
    "labels_by_name", "named", "names_in", "names_of", "opened_project", "origin_of",
    "project_file", "read_pairs", "refuse_unknown_units", "restored", "runs_backwards",
    "save_project", "uploaded", "without_pairs",
]  # fmt: skip
