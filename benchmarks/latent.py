"""The methods for any similarity, on the simulated families of `similarities.py`.

    python benchmarks/latent.py [accuracy] [chance] [clusters] [rivals] [speed] [--real FILE ...]

The method was tuned on seeds below 200, which are not used here. A real matrix is a file whose
labels hold each unit's true rank; write ``FILE:ring`` for a ring.
"""

import argparse
import re
import time
import tracemalloc
from itertools import pairwise

import numpy as np
import pandas as pd
import simulate as tables
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform
from scipy.stats import gmean, spearmanr
from similarities import (
    FAMILIES,
    FIRST_TWELVE,
    RANDOM,
    error,
    modules,
    simulate,
    sparse_graph,
    with_factors,
)
from threadpoolctl import threadpool_limits

import pqser_widgets as pq
from pqser_widgets.seriation._interface import judge, state_of

FLOOR = 0.001  # added to each error, so that an exact order has a ratio


def scipy_order(F):
    distances = squareform(F[~np.eye(len(F), dtype=bool)].max() - F, checks=False)
    return hierarchy.leaves_list(hierarchy.linkage(distances, "average", optimal_ordering=True))


def latent(F, ring=False):
    return pq.seriate(F, kind="similarity", method="latent", circular=ring)


def trust(result, x):
    """The share of true ranks in their intervals, and the true support of each boundary."""
    n, true = len(x), x.argsort().argsort()
    if np.corrcoef(true[result.order], np.arange(n))[0, 1] < 0:
        true = n - 1 - true
    intervals, ranks = result.stability(), true[result.order]
    inside = ((intervals["low"] <= ranks) & (ranks <= intervals["high"])).mean()
    groups = result.phases().groups
    return inside, [(true[a][:, None] < true[b]).mean() for a, b in pairwise(groups)]


def one_family(family, seeds, ring):
    rows, supports = [], []
    for seed in seeds:
        F, x = simulate(family, seed, ring)
        result, as_line = latent(F, ring), latent(F)
        row = {
            "spectral": error(pq.seriate(F, kind="similarity").order, x, ring),
            "SciPy": error(scipy_order(F), x, ring),
            "latent": error(result.order, x, ring),
            "called a ring": judge(state_of(as_line)).of("ring") is not None,
        }
        if not ring:
            verdict = judge(state_of(result))
            row["noted"] = verdict.of("model doubt") is not None or not verdict.has_phases
            row["in interval"], held = trust(result, x)
            supports += held
        rows.append(row)
    table = pd.DataFrame(rows).astype(float)
    figures = table.mean()
    for name in "SciPy", "latent":
        figures[f"{name} ratio"] = gmean((table[name] + FLOOR) / (table["spectral"] + FLOOR))
    if not ring:
        figures["support"] = np.mean(supports) if supports else np.nan
    return figures


def accuracy(seeds):
    for ring in False, True:
        table = pd.DataFrame({name: one_family(name, seeds, ring) for name in FAMILIES}).T
        print(f"\n{'Rings' if ring else 'Lines'}, {len(seeds)} seeds each\n{table.round(3)}")
        for title, part in ("The first 12", table.loc[FIRST_TWELVE]), ("All", table):
            means = gmean(part[["SciPy ratio", "latent ratio"]]).round(3)
            rings = part["called a ring"].mean()
            print(f"{title}: SciPy {means[0]}, latent {means[1]}; called a ring: {rings:.1%}")


def chance(seeds):
    shares = {}
    for name, make in RANDOM.items():
        generators = [np.random.default_rng([seed, k]) for seed in seeds for k in range(4)]
        results = (pq.seriate(make(r, r.integers(40, 150)), kind="similarity") for r in generators)
        shares[name] = np.mean([result.significance(39) <= 0.05 for result in results])
    print(f"\nRandom data with p ≤ 0.05, of {4 * len(seeds)} each\n{pd.Series(shares).round(3)}")
    print(f"All: {np.mean(list(shares.values())):.1%}")
    verdicts = (judge(state_of(latent(with_factors(seed)[0]))) for seed in seeds)
    print(f"Under broad factors, phases are cut in {np.mean([v.has_phases for v in verdicts]):.0%}")


def clusters(seeds):
    rows = []
    for seed in seeds:
        F, module = modules(seed)
        orders = {
            name: pq.seriate(F, kind="similarity", method=name).order
            for name in ("spectral", "latent", "cluster")
        }
        rows.append({k: 1 + np.count_nonzero(np.diff(module[v])) for k, v in orders.items()})
    print(f"\nRuns of one module along the order, of 8 modules\n{pd.DataFrame(rows).mean()}")


def rivals(seeds):
    """Among tables of finds whose unimodal order is right, the share that get a rival."""
    rival = []
    for table, times in (tables.simulate(name, seed) for name in tables.FAMILIES for seed in seeds):
        result = pq.seriate(table, method="unimodal")
        if abs(spearmanr(np.asarray(times)[result.order], range(len(times)))[0]) > 0.9:
            rival.append(judge(state_of(result)).of("rival order") is not None)
    print(f"\nA rival to a right order: {sum(rival)} of {len(rival)} tables")


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def speed(seeds):
    print("\nCPU seconds")
    for n in 200, 2000:
        for family in "kernel_narrow", "contacts", "correlations":
            F, x = simulate(family, seeds[0], units=(n, n + 1))
            result, ours = timed(lambda F=F: latent(F))
            order, peer = timed(lambda F=F: scipy_order(F))
            errors = f"errors {error(result.order, x):.3f} and {error(order, x):.3f}"
            print(f"{family}, {n:,} units: {ours:.2f}; SciPy {peer:.2f}; {errors}")
    F, x = sparse_graph(20_000, seeds[0])
    result, ours = timed(lambda: latent(F))
    tracemalloc.start()
    latent(F)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"Sparse, 20,000 units: {ours:.1f}, {peak:.0f} MB; error {error(result.order, x):.4f}")


def real(path):
    path, ring = path.removesuffix(":ring"), path.endswith(":ring")
    data = pq.read_table(path)
    F = data.to_numpy(float)
    F = -F if not F.diagonal().any() and np.count_nonzero(F) == F.size - len(F) else F
    x = np.array([float(re.findall(r"\d+", str(label))[-1]) for label in data.index])
    orders = {
        "spectral": pq.seriate(F, kind="similarity").order,
        "SciPy": scipy_order(F),
        "latent": latent(F, ring).order,
    }
    print(path, ", ".join(f"{k} {error(v, x, ring):.3f}" for k, v in orders.items()))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, chance, clusters, rivals, speed)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--seeds", nargs=2, type=int, default=(200, 210), metavar=("FROM", "TO"))
    parser.add_argument("--real", nargs="+", default=(), metavar="FILE")
    arguments = parser.parse_args()
    pd.set_option("display.width", 140, "display.max_columns", 20)
    with threadpool_limits(1):
        for name in arguments.parts or (() if arguments.real else parts):
            parts[name](range(*arguments.seeds))
        for path in arguments.real:
            real(path)
