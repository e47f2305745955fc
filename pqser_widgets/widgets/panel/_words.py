"""What the tolerance panel says, as plain text."""

from __future__ import annotations

import numpy as np

from ..._text import plural, shortened
from ...eigenspace._ring import RING_ADVICE
from ...engine._record import Remark
from ...kernel._tree import PQTree, flat
from ...kernel._types import Ints
from ...seriation._interface import SPECTRAL, Seriation, state_of
from .._shared._plots import number
from ._report import NodeReport
from ._sweep import Sorted, Sweep

_LISTED = 100  # components in the menu; the tree offers the rest


def headline(tree: PQTree, result: Sorted) -> str:
    """How many orders the tree holds, and whether its stored one is perfect."""
    return f"{flat(tree).count_text()}; as sorted, the matrix is {result.fit}"


def on_node(sweep: Sweep, result: Sorted, node: int, report: NodeReport) -> dict[str, str]:
    """All that the panel says of one setting, with its plots at ``node``."""
    first = headline(sweep.whole_tree(result), result)
    return {
        "headline": f"{first[0].upper()}{first[1:]}.",
        "meaning": f"{place(sweep, result, node)} {meaning(report)}".lstrip(),
        "caution": caution(report),
        "translation": on_translation(report),
    }


def node_name(sweep: Sweep, result: Sorted, node: int) -> str:
    """A node as the explorer names it: ``"Q-node 5"``."""
    return f"{flat(result.tree).subtree(node).kind}-node {node + sweep.nodes_above(result)}"


def place(sweep: Sweep, result: Sorted, node: int) -> str:
    """Where the plots are looking, to go before `meaning`; nothing for the whole graph."""
    if not node:
        return ""
    if node not in result.components:
        return f"At {node_name(sweep, result, node)}:"
    graph = "Once translated, the graph" if sweep.least else "The graph"
    if Remark.SPECKS in result.decision(0).remarks:
        graph = "Without its links at rounding level, the graph"
    count, component = len(result.components), result.component_of(node)
    return f"{graph} has {count:,} components. In component {component}:"


def meaning(report: NodeReport) -> str:
    """One sentence on what the sort made of a block."""
    n, tau = len(report.vector), report.settings.tau
    if report.treatment == "small":
        return (
            "One unit needs no sorting."
            if n == 1
            else "Two units can go either way round (a P-node)."
        )
    if report.treatment == "apart" and Remark.SPECKS in report.remarks:
        return (
            "The automatic rule takes links at rounding level for none. Without them the graph "
            f"falls into {len(report.groups):,} components, which can go in any order (a P-node)."
        )
    if report.treatment == "apart":
        cause = "Translation removes the weakest links, and the graph falls apart"
        cause = cause if report.least else "The graph is disconnected: it falls"
        return (
            f"{cause} into {len(report.groups):,} components, so λ₂ = 0 and they can go in any "
            "order (a P-node), whatever tau is."
        )
    if report.treatment == "weak":
        return (
            f"The links between {len(report.groups):,} parts are so weak that λ₂ is lost in "
            "rounding, and the automatic rule lets them go in any order (a P-node)."
        )
    if report.treatment == "multiple":
        cause = "λ₂ and λ₃ agree to nine digits, or within rounding error"
        if tau is not None:
            computed = "As computed, " if report.blurred else ""
            cause = f"{computed}λ₃ − λ₂ = {_below(report.gap, tau)} is less than tau"
        return (
            f"{cause}, so the Fiedler value counts as multiple and no one vector gives the order "
            "(an M-node, whose count is an upper bound)."
        ) + f" {RING_ADVICE}" * report.ring
    if report.treatment == "flat":
        reach = "rounding error" if tau is None else "tau"
        return (
            f"Each entry of the Fiedler vector is within {reach} of the next, so all {n:,} units "
            "tie and can go in any order (a P-node)."
        )
    return _on_groups(report)


def _below(value: float, limit: float) -> str:
    """``value`` in as few digits as keep it from being rounded up to ``limit``."""
    texts = [number(value, digits) for digits in range(2, 18)]
    return next((text for text in texts if float(text) < limit), texts[0])


def _on_groups(report: NodeReport) -> str:
    tied = report.groups[report.groups > 1]
    if report.settings.tau is not None:
        cause = "Neighbouring entries of the Fiedler vector tie if they differ by less than tau"
    elif report.proved:
        cause = "Comparing the similarities proves which units tie, with no need of a tolerance"
    else:
        cause = (
            "Units tie if their entries of the Fiedler vector agree up to rounding, and their "
            "similarities to the other units do not part them"
        )
    if not len(tied):
        return f"{cause}: none do, so the order is fixed up to reversal (a Q-node)."
    again = "which is" if len(tied) == 1 else "each of which is"
    node = "a Q-node" if len(report.groups) > 2 else "a P-node"
    return (
        f"{cause}: {tied.sum():,} units tie in {plural(len(tied), 'group')}, {again} sorted again "
        f"on its own, under {node} of {len(report.groups):,} children."
    )


def caution(report: NodeReport) -> str:
    """A warning where rounding matters, or nothing."""
    if report.treatment in ("small", "apart", "weak"):
        return ""
    if Remark.LOST in report.remarks:
        return "λ₂ is lost in rounding, so the vector and its order may be accidents."
    if Remark.WEAK in report.remarks:
        return "Only very weak links hold these units together."
    if not report.blurred or report.treatment == "multiple":
        return "Links at rounding level count as none." if Remark.SPECKS in report.remarks else ""
    if report.proved:
        return "λ₂ is too near λ₃ to trust the computed vector; the tree does not depend on it."
    return (
        f"λ₃ − λ₂ = {number(report.gap, 2)} may be mere rounding error, which this tau takes for a "
        "real gap: the vector and its order may be accidents."
    )


def on_translation(report: NodeReport) -> str:
    """What ``translate`` does to a block."""
    least, share = report.least, report.settings.translate
    if len(report.vector) == 1:
        return "One unit has no similarities to subtract from."
    if least < 0:
        return f"The least similarity here is negative ({number(least)}), and is raised to 0."
    if least == 0:
        return "The least similarity here is 0, so there is nothing to subtract."
    if share == 0:
        return f"Subtracts none of the least similarity ({number(least)})."
    return (
        f"Subtracts {number(100 * share, 6)}% of the least similarity ({number(least)}). "
        "That lowers λ₂, λ₃, … alike and keeps their vectors."
    )


def on_data(result: Seriation) -> str:
    """What is being sorted."""
    state = state_of(result)
    return f"{plural(len(state.order), 'unit')}, {state.describe(SPECTRAL)}."


def on_differences(result: Seriation) -> str:
    """How that differs from the result that was given."""
    sentences, state = [], state_of(result)
    if not state.method.is_papers_sort:
        sentences.append(
            f"Your result comes from {state.method.title}, which this panel does not "
            "show: the tree and the plots here can differ from it."
        )
    elif not result.in_tree:
        sentences.append("The panel shows the sort's own order, not the refined or rearranged one.")
    if unplaced := len(state.unplaced):
        sentences.append(f"Not plotted: {plural(unplaced, 'unit')} with no finds.")
    return " ".join(sentences)


def menu(sweep: Sweep, result: Sorted, node: int) -> dict[int, str]:
    """The nodes to offer for the plots, with ``node`` among them, and a line on each."""
    components, nodes = result.components, result.nodes
    largest = np.argsort((nodes.start - nodes.stop)[components], kind="stable")[:_LISTED]
    titles = {0: "the whole graph"} | {
        int(components[k]): f"component {k}" for k in sorted(largest)
    }
    titles.setdefault(node, node_name(sweep, result, node))
    return {k: f"{title}: {_some(sweep, sweep.units(result, k))}" for k, title in titles.items()}


def _some(sweep: Sweep, units: Ints) -> str:
    """``"12 units (a, b, …)"``."""
    names = [shortened(name, 14) for name in sweep.names(units[:2])]
    return f"{plural(len(units), 'unit')} ({', '.join(names + ['…'] * (len(units) > 2))})"
