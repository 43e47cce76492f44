"""What the sampled scale changes against the exact one."""

import random
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from ..context import Context, Unavailable
from ..pages import Section, duration
from ..programs import KINDS, Command, concern, read_communities, run
from ..real import HARVARD, HEP_TH
from ..timing import execute
from . import inputs

SUBSPACE_SIZES = (1, 2, 4, 6)
SUBSPACES_PER_SIZE = 5
# Just above the 2²⁰ edges from which `--scale auto` samples; the exact scale is slow on larger graphs.
AGREEMENT_NODES = 75_000


def sampling(context: Context) -> Section:
    """the sampled scale against the exact one: error of σ, agreement of paper's results"""
    errors, agreements, note = [], [], ""
    for kind in KINDS:
        name = f"{kind}, {inputs.base_nodes(context):,} nodes"
        errors.append([name, *scale_errors(context, inputs.graph(context, kind=kind))])
        nodes = min(AGREEMENT_NODES, inputs.base_nodes(context))
        graph, query = (
            inputs.graph(context, kind=kind, nodes=nodes),
            [concern(inputs.CONCERNED), "--method=paper"],
        )
        agreements.append([f"{kind}, {nodes:,} nodes", *agreement(context, graph, query)])
    try:
        for dataset in (HARVARD, HEP_TH):
            with context.scratch() as folder:
                graph = dataset.convert(context, folder)
                errors.append([dataset.name, *scale_errors(context, graph)])
                agreements.append([dataset.name, *agreement(context, graph, dataset.query("paper"))])
    except Unavailable:
        note = "Real networks that are not under `ACM_DATA` are left out."
    section = Section(note)
    section.add_table(["Graph", "Median error of σ", "Greatest error"], errors)
    header = [
        "Graph",
        "Found, exact",
        "Found, sampled",
        "Identical",
        "Mean best F1",
        "Time, exact",
        "Time, sampled",
    ]
    section.add_table(header, agreements)
    return section


def scale_errors(context: Context, graph: Path) -> Sequence[str]:
    """Relative errors over random subspaces."""
    count, draw = len(context.acm.info(graph)["attributes"]), random.Random(1)
    subspaces = [sorted(draw.sample(range(count), size)) for size in SUBSPACE_SIZES * SUBSPACES_PER_SIZE]
    lines = run(context.acm.command("acm-probe", "scale", graph, *(",".join(map(str, s)) for s in subspaces)))
    pairs = [map(float, line.split()) for line in lines.splitlines()]
    errors = [abs(sampled - exact) / exact if sampled != exact else 0 for exact, sampled in pairs]
    return [f"{median(errors):.2%}", f"{max(errors):.2%}"]


def agreement(context: Context, graph: Path, query: Command) -> Sequence[str]:
    with context.scratch() as folder:
        files = {scale: folder / f"{scale}.json" for scale in ("exact", "sampled")}
        times = [
            duration(execute(context.acm.mine_command(graph, *query, f"--scale={scale}", "-o", file))[0])
            for scale, file in files.items()
        ]
        if not all(file.exists() for file in files.values()):
            return ["", "", "", "", *times]
        results = [read_communities(file) for file in files.values()]
        score = context.acm.evaluate(results[1], files["exact"])
    exact, sampled = ({(frozenset(c["nodes"]), frozenset(c["subspace"])) for c in found} for found in results)
    f1 = f"{score.f1:.4f}" if exact or sampled else ""
    return [f"{len(exact):,}", f"{len(sampled):,}", f"{len(exact & sampled):,}", f1, *times]
