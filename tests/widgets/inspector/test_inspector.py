"""`FiedlerInspector` from Python: its traits, its words, and what its controls do."""

import gc
import itertools
import weakref

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import traitlets
from eigenspace.test_space import (
    CYCLE,
    DODECAHEDRON,
    PETERSEN,
    PRISM,
    as_set,
    bandwidth,
    graph,
    two_sum,
)
from front_end import error_of, send
from pictures import patches, saved_picture
from widgets.panel.test_panel import open_models, shown, two_sites

import pqser_widgets as pq
from pqser_widgets.plots._interface import PALETTE
from pqser_widgets.widgets._shared._canvas import blank_figure
from pqser_widgets.widgets.inspector._drawing import draw_space
from pqser_widgets.widgets.inspector._widget import load

APART = graph(nx.disjoint_union_all([nx.cycle_graph(5), nx.cubical_graph(), nx.path_graph(4)]))


@pytest.fixture
def inspect():
    opened = []

    def build(*arguments, **options):
        opened.append(pq.FiedlerInspector(*arguments, **options))
        return opened[-1]

    yield build
    for inspector in opened:
        inspector.close()


def act(inspector, event, **details):
    """Send what the script would, and expect no error."""
    send(inspector.children[0], event, **details)
    assert not error_of(inspector.children[0])


def words(inspector):
    return " ".join(shown(inspector, "words").values())


def all_rows(inspector, part):
    """The rows of one of the lists, fetched as by scrolling through it."""
    rows = {}
    for first in range(0, shown(inspector, part)["count"], 20):
        act(inspector, f"scroll_{part}", first=first)
        rows |= dict(enumerate(shown(inspector, part)["rows"], shown(inspector, part)["first"]))
    lines = (" ".join(row).replace(",", "").replace("×", "") for row in rows.values())
    return [list(map(int, line.split())) for line in lines if "tied" not in line]


def saved_space(inspector):
    figure, block = blank_figure(880, 530), inspector._block
    order = np.searchsorted(inspector.units, inspector.order)
    draw_space(figure, inspector._subspace, block.scene, np.array(inspector.direction), order)
    return figure


def along(inspector):
    heights = (inspector.space.basis @ inspector.direction).round(12)
    return inspector.units[np.argsort(heights, kind="stable")].tolist()


def test_the_cycle(inspect):
    inspector = inspect(CYCLE)
    assert (inspector.multiplicity, inspector.n_samples) == (2, 10_000)
    assert as_set(inspector.orders) == as_set(pq.fiedler_space(CYCLE).orders())
    assert inspector.order.tolist() == pq.spectrsort(CYCLE).frontier().tolist()
    assert "10 of 120 orders, 5 up to reversal, exact" in repr(inspector)
    assert "10 of 120 orders, 5 up to reversal, exact" in words(inspector)


def test_a_sampled_count_is_a_lower_bound_and_follows_the_seed(inspect):
    star = graph(nx.star_graph(11))
    inspector, space = inspect(star, 3000, 1), pq.fiedler_space(star)
    for samples, seed in [(3000, 1), (500, 1), (700, 2)]:
        with inspector.hold_trait_notifications():
            inspector.n_samples, inspector.seed = samples, seed
        sampled = space.sample(samples, seed)
        pairs = len({min(bytes(o), bytes(o[::-1])) for o in sampled.astype(np.uint8)})
        assert as_set(inspector.orders) == as_set(sampled)
        assert f"at least {len(sampled):,} of 479,001,600 orders, at least {pairs:,} up" in repr(
            inspector
        )
    act(inspector, "seed", text="3")
    assert as_set(inspector.orders) == as_set(space.sample(700, 3))
    act(inspector, "room", viewer="a test", width=400, height=150)
    curve = inspector.children[1].figure.axes[1].lines[0].get_xydata()
    assert all(found == len(space.sample(int(drawn), 3)) for drawn, found in curve[::40])


def test_a_count_above_multiplicity_three_is_exact(inspect):
    inspector = inspect(PETERSEN)
    assert "48,000 of 3,628,800 orders, 24,000 up to reversal, exact" in words(inspector)
    assert len(as_set(inspector.orders)) == 48_000


def test_observers_of_the_orders_hear_of_new_ones_only(inspect):
    inspector, heard = inspect(CYCLE, 10), []
    inspector.observe(lambda change: heard.append((len(change.old), len(change.new))), "orders")
    inspector.seed = 5
    load(inspector, pq.seriate(DODECAHEDRON))
    assert heard == [(10, 1680)]
    assert inspector.orders is inspector.orders
    assert not inspector.orders.flags.writeable


@pytest.mark.parametrize("F", [CYCLE, PRISM, DODECAHEDRON, PETERSEN, APART])
def test_direction_and_order_follow_each_other(inspect, F):
    inspector, rng, seen = inspect(F, 200), np.random.default_rng(5), []
    inspector.observe(lambda change: seen.append(along(inspector) == change.new.tolist()), "order")
    earlier = []
    for _ in range(4):
        wanted = rng.standard_normal(inspector.multiplicity)
        inspector.direction = wanted * 1e200
        assert np.allclose(inspector.direction, wanted / np.linalg.norm(wanted))
        assert inspector.order.tolist() == along(inspector)
        earlier.append(inspector.order.tolist())
    for order in [*earlier, inspector.orders[-1].tolist()]:
        inspector.order = order
        assert inspector.order.tolist() == along(inspector) == order
    assert seen
    assert all(seen)


def test_only_orders_of_the_eigenspace_can_be_set(inspect):
    inspector = inspect(CYCLE)
    allowed = inspector.space.orders(ties=True).tolist()
    assert len(allowed) == 30
    assert [0, 1, 4, 3, 2] in allowed  # as cos(2πk/5) falls
    for order in map(list, itertools.permutations(range(5))):
        before = inspector.direction
        if order in allowed:
            inspector.order = order
            assert inspector.order.tolist() == order
            assert (np.diff((inspector.space.basis @ inspector.direction)[order]) > -1e-9).all()
        else:
            with pytest.raises(ValueError, match="no direction"):
                inspector.order = order
            assert inspector.direction == before


@pytest.mark.parametrize("F", [DODECAHEDRON, PRISM, graph(nx.grid_2d_graph(5, 5))])
def test_orders_that_score_alike_are_one_row(inspect, F):
    inspector, space = inspect(F, 300), pq.fiedler_space(F)
    directions = np.random.default_rng(0).standard_normal((300, space.multiplicity))
    sampled = np.argsort((directions @ space.basis.T).round(12), kind="stable").tolist()
    groups = {}
    for order in space.orders().tolist():
        groups.setdefault((two_sum(F, order), bandwidth(F, order)), []).append(order)
    assert [(two_sum(F, order), bandwidth(F, order)) for order in inspector.orders] == [
        score for score in sorted(groups) for _ in groups[score]
    ]
    rows = [[*s, len(groups[s]), sum(map(sampled.count, groups[s]))] for s in sorted(groups)]
    for column, sign in [(3, -1), (2, -1), (0, 1), (1, 1)]:
        act(inspector, "sort", column=column)
        listed = all_rows(inspector, "groups")
        assert listed == sorted(rows, key=lambda row: sign * row[column])

    act(inspector, "sort", column=3)  # which puts the groups that need a tie last
    listed = all_rows(inspector, "groups")
    act(inspector, "choose_group", index=len(rows) - 1)
    members = all_rows(inspector, "members")
    assert sorted(members) == sorted([*o, sampled.count(o)] for o in groups[tuple(listed[-1][:2])])
    assert along(inspector) == members[0][:-1]
    act(inspector, "choose_member", index=len(members) - 1)
    assert along(inspector) == members[-1][:-1]
    assert shown(inspector, "groups")["current"] == len(rows) - 1
    assert shown(inspector, "members")["current"] == len(members) - 1


def test_the_shaded_sector_holds_just_the_current_order(inspect):
    inspector = inspect(graph(nx.grid_2d_graph(4, 4)))
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 2000)
    probes = np.column_stack([np.cos(angles), np.sin(angles)]) * 0.9
    for order in inspector.orders[::9]:
        inspector.order = order
        wedge = saved_space(inspector).axes[0].collections[1].get_paths()[0]
        same = (np.argsort(probes @ inspector.space.basis.T) == order).all(axis=1)
        assert np.array_equal(wedge.contains_points(probes), same)


@pytest.mark.parametrize("side", [1, -1])
def test_the_shaded_cell_holds_just_the_current_order(inspect, side):
    F = graph(nx.disjoint_union_all([nx.path_graph(2)] * 4))
    inspector = inspect(F, direction=(0.3, 0.2, side))
    flat = np.random.default_rng(0).uniform(-0.7, 0.7, (3000, 2))
    probes = np.column_stack([flat, np.sqrt(1 - (flat**2).sum(axis=1))]) * [side, 1, side]
    heights = (probes @ inspector.space.basis.T).round(12)
    same = (np.argsort(heights, kind="stable") == inspector.order).all(axis=1)
    outline = saved_space(inspector).axes[0].collections[1].get_paths()[0]
    assert (outline.contains_points(flat) != same).sum() < same.sum() / 50


def test_no_two_names_collide_in_the_saved_picture(inspect):
    figure = saved_space(inspect(graph(nx.circular_ladder_graph(30)), 10))
    boxes = [text.get_window_extent() for text in figure.axes[0].texts if text.get_text()]
    assert len(boxes) > 8
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_a_drag_in_an_earlier_picture_is_ignored(inspect):
    inspector = inspect(DODECAHEDRON, 10)
    edition = inspector.children[0]._edition
    act(inspector, "turn", edition=edition, heading=[0.6, 0, 0.8])
    assert inspector.direction == pytest.approx((0.6, 0, 0.8))
    load(inspector, pq.seriate(CYCLE))
    before = inspector.direction
    act(inspector, "turn", edition=edition, heading=[0, 1, 0])
    assert inspector.direction == before


def test_above_three_the_user_picks_a_plane(inspect):
    inspector = inspect(PETERSEN)
    assert inspector.plane == (0, 1)
    act(
        inspector,
        "plane",
        index=shown(inspector, "scene")["planes"]["options"].index("axes 2 and 4"),
    )
    act(inspector, "turn", heading=[0.6, 0.8])
    assert inspector.direction == pytest.approx((0, 0, 0.6, 0, 0.8))
    inspector.order = inspector.orders[0]
    chosen = inspector.direction
    assert inspector.plane is None
    opposite = [-value for value in shown(inspector, "aim")["heading"]]
    act(inspector, "turn", heading=opposite)
    assert np.dot(inspector.direction, chosen) == pytest.approx(-1, abs=1e-4)
    inspector.plane = (3, 1)
    assert np.flatnonzero(inspector.direction).tolist() == [1, 3]


def test_a_simple_value(inspect):
    result = pq.seriate(pq.datasets.bornholm()).reversed()
    inspector = inspect(result)
    assert "λ₂ = 4.19561 is simple" in words(inspector)
    assert inspector.order.tolist() == result.order.tolist()
    act(inspector, "turn", heading=[-1])
    assert inspector.order.tolist() == result.order.tolist()[::-1]


@pytest.mark.parametrize("F", [CYCLE, PRISM, APART])
def test_plain_reversal_is_claimed_only_where_it_holds(inspect, F):
    inspector = inspect(F, 10)
    closed = as_set(inspector.orders) == as_set(inspector.orders[:, ::-1])
    assert ("up to reversal," if closed else "up to reversal of the points,") in repr(inspector)


def test_a_simple_value_within_rounding_of_the_next_is_not_called_multiple(inspect):
    x = np.add.outer([0, 7, 14], [0, 0.1, 0.3]).ravel()
    F = np.exp(-(np.subtract.outer(x, x) ** 2))  # connected and Robinson, so λ₂ is simple
    assert "is simple, but so near λ₃" in words(inspect(F))


def test_the_words_own_up_to_translation_and_to_tau(inspect):
    assert "Once translated, the Fiedler value λ₂ = 1.38197 occurs" in words(inspect(CYCLE + 2))
    assert "The Fiedler value λ₂ = 11.382 occurs" in words(inspect(CYCLE + 2, translate=0))
    literal = words(inspect(CYCLE, tau=0))
    assert "counts as simple at tau = 0" in literal
    assert "rounding may have made these orders" in literal
    assert "rounding" not in words(inspect(CYCLE, tau=1e-8))


def test_deeper_m_nodes_are_offered_with_their_blocks(inspect):
    shuffle = np.random.default_rng(0).permutation(len(APART))
    F = APART[np.ix_(shuffle, shuffle)] + 3
    inspector, tree = inspect(F), pq.spectrsort(F)
    assert "disconnected" in words(inspector)
    assert "3 components" in repr(inspector)
    found = {}
    for index in (1, 2):
        act(inspector, "block", index=index)
        assert inspector.node == inspector.nodes[index - 1]
        subtree = pq.pqtreegetnode(tree, inspector.node)
        assert subtree.kind == "M"
        assert inspector.order.tolist() == subtree.frontier().tolist()
        assert inspector.units.tolist() == sorted(subtree.frontier())
        found[inspector.multiplicity] = len(inspector.orders)
    assert found == {2: 10, 3: 96}
    assert len(shown(inspector, "blocks")["options"]) == 4  # with the whole and the path
    inspector.node = None
    menu = shown(inspector, "blocks")
    assert (len(inspector.orders), menu["options"][menu["chosen"]]) == (6, "All 17 units")


def test_an_m_node_under_a_q_node(inspect):
    F = np.zeros((8, 8))
    F[:5, :5], F[:5, 5], F[:5, 6], F[6, 7] = 2 + CYCLE, 1, 2, 1
    inspector = inspect(np.maximum(F, F.T))
    assert "1 M-node further down" in words(inspector)
    (inspector.node,) = inspector.nodes
    assert inspector.space.value == pytest.approx(2 - 2 * np.cos(2 * np.pi / 5))


def test_options_reach_the_sort(inspect):
    F = CYCLE.copy()
    F[0, 1] = F[1, 0] = 1.001
    assert inspect(F).multiplicity == 1
    assert "within tau = 0.01" in words(inspect(F, tau=0.01))
    assert "not correspondence analysis" in words(inspect(pq.datasets.bornholm(), method="ca"))


def test_rows_without_finds_are_left_out(inspect):
    inspector = inspect(np.vstack([np.zeros(5), np.eye(5) + np.roll(np.eye(5), 1, axis=1)]))
    assert "no finds" in words(inspector)
    for inspector.node in (None, 0, 1):
        assert (inspector.units.tolist(), inspector.multiplicity) == ([1, 2, 3, 4, 5], 2)
        assert "occurs twice" in words(inspector)


def test_data_past_the_limit_still_offer_their_m_nodes(inspect):
    inspector = inspect(
        nx.to_scipy_sparse_array(nx.disjoint_union(nx.path_graph(10_000), nx.cycle_graph(5)))
    )
    assert "past the limit of 10,000" in words(inspector)
    assert (inspector.multiplicity, len(inspector.order), inspector.space) == (0, 0, None)
    (inspector.node,) = inspector.nodes
    assert inspector.units.tolist() == list(range(10_000, 10_005))


@pytest.mark.parametrize(
    ("F", "multiplicity"),
    [
        ([[1]], 0),
        ([[0, 1], [1, 0]], 1),
        (np.zeros((6, 6)), 5),
        (np.ones((3, 3)), 2),
        (np.full((3, 3), 1e308), 0),
    ],
)
def test_tiny_and_flat_data(inspect, F, multiplicity):
    inspector = inspect(F, kind="similarity")
    assert inspector.multiplicity == multiplicity
    assert ("image/png" in inspector._repr_mimebundle_()[0]) == bool(multiplicity)


def test_other_data_can_be_loaded(inspect):
    inspector = inspect(PETERSEN, 100)
    for F, multiplicity in [([[1]], 0), (DODECAHEDRON, 3), (CYCLE, 2)]:
        load(inspector, pq.seriate(F))
        assert (inspector.multiplicity, inspector.plane) == (multiplicity, None)
    assert inspector.order.tolist() == along(inspector)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("n_samples", 0, "at least 1"),
        ("n_samples", 10**7, "at most 1,000,000"),
        ("seed", 0.5, "integer"),
        ("direction", (0, 0), "not zero"),
        ("direction", (1, np.nan), "finite"),
        ("direction", (1, 0, 0), "2 numbers"),
        ("order", [0, 1, 2, 3, 3], "once"),
        ("order", None, "once"),
        ("plane", (0, 1), "above multiplicity 3"),
        ("node", 1, "leaf"),
        ("node", 99, "at most 5"),
        ("multiplicity", 3, "read-only"),
    ],
)
def test_a_bad_value_raises_and_changes_nothing(inspect, name, value, message):
    inspector = inspect(CYCLE)
    before = repr(getattr(inspector, name))
    with pytest.raises((ValueError, TypeError, traitlets.TraitError), match=message):
        setattr(inspector, name, value)
    assert repr(getattr(inspector, name)) == before


def test_a_mistake_in_a_control_shows_in_place(inspect):
    inspector = inspect(CYCLE)
    for text, message in [("-4", "n_samples must be at least 1"), ("2.5", "integer")]:
        send(inspector.children[0], "samples", text=text)
        assert message in error_of(inspector.children[0])
    assert inspector.n_samples == shown(inspector, "sampling")["samples"] == 10_000
    act(inspector, "samples", text="4")


def test_links_that_the_sort_ignores_are_mentioned(inspect):
    said = words(inspect(two_sites(1e-15), 10))
    assert "links at rounding level" in said
    assert "λ₂ ≈ 0" in said
    assert "rounding level" not in words(inspect(two_sites(0), 10))


def test_the_readers_options_and_the_widgets_layout_are_told_apart(inspect):
    table = pq.datasets.bornholm()
    inspector = inspect(table, drop_rows=[table.index[0]], layout={"width": "500px"})
    assert (len(inspector.units), inspector.layout.width) == (10, "500px")


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="did you mean 'n_samples'"):
        pq.FiedlerInspector(CYCLE, n_sample=5)


def test_labels_stay_text_and_a_picture_is_saved(inspect):
    names = ["<b>$x$", r"$\bad{$", "c", "d", "e"]
    inspector = inspect(pd.DataFrame(CYCLE, names, names))
    assert "<b>$x$" in shown(inspector, "aim")["names"]
    before = saved_picture(inspector)
    assert patches(before, PALETTE["orange"], 100) >= 1  # the direction
    inspector.direction = np.negative(inspector.direction)
    assert saved_picture(inspector) != before


def test_it_opens_few_models_and_close_frees_them_and_the_figure():
    before = open_models()
    inspector = pq.FiedlerInspector(CYCLE)
    assert len(open_models() - before) == 6
    figure = weakref.ref(inspector.children[1].figure)
    inspector.close()
    del inspector
    gc.collect()
    assert (open_models(), figure()) == (before, None)
