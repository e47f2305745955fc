"""Trees as text: what `print` writes is read back, and a typed answer is judged by its orders."""

import itertools
import pickle
import re

import numpy as np
import pytest

import pqser_widgets as pq
from pqser_widgets.notation._format import format_tree
from pqser_widgets.notation._parse import parse_tree

AWKWARD = [
    *["Grave 7", "P", "Q(", ")", "a,b", '"', "'t Hooft", "O'Hara", "“x”", "\\", "\\n", "a\nb", ""],
    *[
        " ",
        "…",
        "007",
        "42",
        "-1",
        "²",
        "墓 3",
        "Ærø",
        "\ud800",
        "a\u00a0b",
        "#$%&_{}^~<>|",
        "&lt;",
    ],
]


def random_tree(rng, labels):
    parts = [pq.lnode(int(unit), labels[unit]) for unit in rng.permutation(len(labels))]
    while len(parts) > 1:
        at, size = rng.integers(len(parts) - 1), rng.integers(2, 5)
        parts[at : at + size] = [rng.choice([pq.pnode, pq.qnode, pq.mnode])(parts[at : at + size])]
    return parts[0]


def named_orders(tree):
    name = dict(zip(tree.frontier().tolist(), tree.labels, strict=True))
    return {tuple(name[unit] for unit in order) for order in tree.permutations()}


@pytest.mark.parametrize("seed", range(5))
def test_what_print_writes_is_read_back(seed):
    rng = np.random.default_rng(seed)
    plain, named = random_tree(rng, [None] * 100), random_tree(rng, AWKWARD)
    assert parse_tree(str(plain)) == plain
    read = parse_tree(str(named).encode().decode())
    assert (read.labels, str(read)) == (named.labels, format_tree(named))
    assert read.equivalent(named)
    assert named.equivalent(pickle.loads(pickle.dumps(read)))
    assert read.children[0].equivalent(named.children[0])


@pytest.mark.parametrize("labels", [[None] * 4, list("dbca"), list("2031"), list("4213")])
def test_a_typed_answer_is_right_when_it_has_the_same_orders_of_names(labels):
    rng = np.random.default_rng(0)
    trees = [random_tree(rng, labels) for _ in range(25)]
    verdicts = set()
    for tree, other in itertools.combinations(trees, 2):
        answer, right = parse_tree(str(other)), named_orders(tree) == named_orders(other)
        assert tree.equivalent(answer) == answer.equivalent(tree) == right
        assert answer.equivalent(parse_tree(str(tree))) == right
        verdicts.add(right)
    assert verdicts == {True, False}


def test_numbers_are_rows_only_where_the_labels_are_not_numbers():
    lettered = pq.qnode([pq.lnode(unit, label) for unit, label in enumerate("abc")])
    assert lettered.equivalent(parse_tree("Q(2 1 0)"))
    assert not lettered.equivalent(parse_tree("Q(a b x)"))
    assert not parse_tree("Q(a b c)").equivalent(parse_tree("Q(0 1 2)"))
    graves = pq.pnode([pq.lnode(row, str(row + 1)) for row in (41, 42, 47)])
    assert repr(graves) == "P(42 43 48)"
    assert graves.equivalent(parse_tree("P(48 42 43)"))
    assert not graves.equivalent(parse_tree("P(41 42 47)"))
    assert graves.equivalent(pq.pnode([41, 42, 47]))


def test_units_of_one_name_are_told_apart():
    tree = pq.qnode([pq.lnode(unit, label) for unit, label in enumerate(["a", "b", "a"])])
    assert str(tree) == "Q(a#0 b a#2)"
    assert parse_tree(str(tree)).equivalent(tree)


@pytest.mark.parametrize(
    "text",
    ["Q(a, 'b c', P(d,e),)", "Q (\n a “b c”\n P(Q(d) e))\n", 'P(Q(a"b c"P(d e)))'],
)
def test_other_habits_of_typing(text):
    assert str(parse_tree(text)) == 'Q(a "b c" P(d e))'


def test_depth_and_size():
    text = "P(" * 3000 + "0 " + " ".join(f"{unit})" for unit in range(1, 3001))
    assert str(parse_tree(text)) == text
    large = pq.qnode(range(10_001))
    assert len(str(large)) < 200
    assert parse_tree(format_tree(large)) == large


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        ("P(0 Q(1 2)", "character 1 .*never closed"),
        ("P(0 1))", "character 7 .*closes no node"),
        ("P(0 1) 2", "character 8 .*has ended"),
        ("P(0 Q())", "character 5 .*no children"),
        ("P(0 R(1 2))", "character 6 .*must follow P, Q or M"),
        ("R(1 2)", "must follow P, Q or M"),
        ("P(0 1 0)", 'character 7 .*"0" appears twice$'),
        ("P(Grave 1 Grave 2)", "twice.*in quotes"),
        ("P(Pit 1, Well 2)", "commas.*in quotes"),
        ("P(0,,1)", "comma"),
        ('P(a "b)', "character 5 .*quote is never closed"),
        (r'P(a "b\c")', "backslash"),
        (repr(pq.qnode(range(30))), "left out; format_tree"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, message):
    with pytest.raises(ValueError, match=message):
        parse_tree(text)


def test_bad_arguments():
    with pytest.raises(TypeError, match="expected text"):
        parse_tree(pq.lnode(0))
    with pytest.raises(ValueError, match="tikz"):
        format_tree(pq.lnode(0), "svg")
    with pytest.raises(ValueError, match="501 units"):
        format_tree(pq.pnode(range(501)), "tikz")


def test_tikz_hangs_each_child_from_its_node():
    picture = format_tree(parse_tree("P(a Q(b c d))"), "tikz")
    edges = re.findall(r"\\draw \((.*?)\).* -- \((.*)\);", picture)
    assert edges == [("1,2", "0,0"), ("1,2", "2,1"), ("1,1", "1,0"), ("2,1", "2,0"), ("3,1", "3,0")]
    assert re.findall(r"\((\d),0\) \{(.)\}", picture) == list(zip("0123", "abcd", strict=True))


@pytest.mark.parametrize(
    ("label", "tikz", "dot"),
    [
        ("50% & $_{", r"50\% \& \$\_\{", "50% &amp; $_{"),
        ('\\N"', r"\textbackslash{}N\texttt{\char34}", r"\\N\""),
        ("1--2\n<", r"1-\kern0pt-2 \textless{}", "1--2 <"),
        ("Ærø墓", r"Ærø\pqletter{墓}{5893}", "Ærø墓"),
    ],
)
def test_labels_are_escaped(label, tikz, dot):
    tree = pq.pnode([0, pq.lnode(1, label)])
    assert f"{{{tikz}}};" in format_tree(tree, "tikz")
    assert f'[label="{dot}",' in format_tree(tree, "dot")
