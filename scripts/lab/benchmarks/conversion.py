"""`acm-convert` beside NetworKit's reader and igraph's projection, and under a memory cap."""

import filecmp
from functools import partial
from pathlib import Path

import igraph
import networkit as nk
import numpy as np
import pyarrow as pa
import pyarrow.csv

from ..context import Context
from ..network import write_table
from ..pages import Section, duration, factor, size
from ..programs import ProgramError
from ..timing import compare, of_call, of_process, watch_memory
from . import inputs

CAP = "128M"
# By how much the million nodes are divided, and the sizes that the groups take in turn.
TWO_MODE = {"groups of 1 to 6": (1, range(1, 7)), "groups of 2 to 40": (20, range(2, 41))}


def convert(context: Context) -> Section:
    """converting the million-node graph beside NetworKit's reader"""
    edges, nodes = inputs.tables(context)
    named = context.cached_folder(
        "inputs", ["text ids", str(edges)], lambda folder: write_text_ids(edges, folder)
    )
    nk.setNumberOfThreads(context.acm.threads)
    # NetworKit has no notion of a header, so that line is declared a comment.
    peer = of_call(lambda: nk.graphio.EdgeListReader(",", 0, "source").read(str(edges)))

    section = Section()
    rows: list[list[str]] = []
    cases = [
        ("edge list", [edges]),
        ("with the 20-column node table", [edges, nodes]),
        ("edge list with text ids", [named / "edges.csv"]),
    ]
    with context.scratch() as folder:
        commands = [
            context.acm.convert_command(
                files[0], folder / "graph.acm", *(word for file in files[1:] for word in ("--nodes", file))
            )
            for _, files in cases
        ]
        reader, *times = compare(context, [peer, *map(of_process, commands)])
    for (name, files), ours in zip(cases, times, strict=True):
        rows.append(
            [
                name,
                size(sum(file.stat().st_size for file in files)),
                duration(ours),
                factor(reader / ours),
            ]
        )
    section.add(f"NetworKit reads the edge list in {duration(reader)}.")
    section.add_table(["Input", "Size", "Time", "Faster than that"], rows)
    return section


def project(context: Context) -> Section:
    """projecting two-mode tables beside igraph"""
    rows, rng = [], np.random.default_rng(1)
    for name, (per_node, sizes) in TWO_MODE.items():
        nodes = inputs.base_nodes(context) // per_node
        groups = np.repeat(np.arange(nodes), rng.permutation(np.resize(sizes, nodes)))
        # A few members are in very many groups, as a few authors write very many papers.
        members = (nodes * rng.random(len(groups)) ** 2).astype(int)
        pairs = np.unique(np.column_stack([groups, rng.permutation(nodes)[members]]), axis=0)
        peer = igraph.Graph(2 * nodes, pairs + np.array([nodes, 0]))
        projection = partial(
            peer.bipartite_projection, [False] * nodes + [True] * nodes, multiplicity=True, which=0
        )
        with context.scratch() as folder:
            table, graph = folder / "pairs.csv", folder / "graph.acm"
            write_table(table, {"group": pairs[:, 0], "member": pairs[:, 1]})
            command = context.acm.convert_command(table, graph, "--project=member", "--weight-by-count")
            theirs, ours = compare(context, [of_call(projection), of_process(command)])
            edges = context.acm.info(graph)["edges"]
        if edges != projection().ecount():
            raise ProgramError(f"igraph and acm-convert make different projections of {name}")
        rows.append(
            [name, f"{len(pairs):,}", f"{edges:,}", duration(ours), duration(theirs), factor(theirs / ours)]
        )
    section = Section()
    section.add_table(["Two-mode table", "Rows", "Edges", "Time", "igraph", "Faster than igraph"], rows)
    return section


def write_text_ids(edges: Path, folder: Path) -> None:
    """Renames each node to `user_` and eight hexadecimal digits that bear no trace of its number."""
    table = pyarrow.csv.read_csv(edges)
    count = max(int(np.max(column)) for column in table.columns) + 1
    codes = np.random.default_rng(1).choice(1 << 32, count, replace=False)
    names = pa.array([f"user_{code:08x}" for code in codes.tolist()])
    write_table(folder / "edges.csv", {name: names.take(table[name]) for name in table.column_names})


def bounded_memory(context: Context) -> Section:
    """converting the million-node graph with and without a cap on memory"""
    edges, nodes = inputs.tables(context)
    section = Section()
    with context.scratch() as folder:
        outputs = folder / "free.acm", folder / "capped.acm"
        free = watch_memory(context.acm.convert_command(edges, outputs[0], "--nodes", nodes))
        capped = watch_memory(
            context.acm.convert_command(edges, outputs[1], "--nodes", nodes, f"--memory={CAP}")
        )
        same = "yes" if filecmp.cmp(*outputs, shallow=False) else "no"
        text = size(edges.stat().st_size + nodes.stat().st_size)
        section.add(f"{inputs.describe(context, outputs[0])}, from {text} of CSV.")
    section.add_table(
        ["Options", "Time", "Peak resident memory", "The same bytes"],
        [
            ["none", duration(free.seconds), size(free.resident), ""],
            [f"`--memory {CAP}`", duration(capped.seconds), size(capped.resident), same],
        ],
    )
    return section
