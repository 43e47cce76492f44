"""Queries on real networks, beside PLM."""

import math
from statistics import geometric_mean

import numpy as np
import pandas as pd

from ..context import Context
from ..network import Network
from ..pages import Section, duration, factor
from ..prepared import BLOGS, TWITTER, VENUES, Prepared
from ..programs import TOP_LEVEL, Command, question, show_question
from ..real import FACEBOOK_COLUMNS, HARVARD, HEP_TH, Dataset, data_path, read_facebook100
from . import inputs
from .louvain import beside_plm

SCHOOLS = ["Brown11", "Columbia2", "Duke14", "Georgetown15", "Harvard1"]
SCHOOLS += ["Northwestern25", "NotreDame57", "Stanford3", "UCLA26", "Virginia63"]
COPIES = 4
SCHOOL_QUESTIONS = [["major", "dorm"], ["year", "dorm"], ["year"], []]

SMALL: list[Dataset | Prepared] = [HARVARD, HEP_TH, VENUES, BLOGS, TWITTER]
SUGGESTED = 5
# Seconds of repeats for each of the many queries on small networks.
SMALL_ALLOWANCE = 1.0


def schools(context: Context) -> Section:
    """ten Facebook schools side by side, four times over, beside PLM (needs ACM_DATA)"""
    names, copies = (SCHOOLS[:1], 2) if context.quick else (SCHOOLS, COPIES)
    network = disjoint_union(
        [read_facebook100(data_path(f"facebook100/{name}.mat")) for name in names] * copies
    )
    cases: list[tuple[list[str], str, Command]] = [(concerned, "yes", []) for concerned in SCHOOL_QUESTIONS]
    cases += [([name], "no", [TOP_LEVEL]) for name in FACEBOOK_COLUMNS]
    with context.scratch() as folder:
        graph = network.convert(context.acm, folder / "schools.acm")
        commands = [context.acm.mine_command(graph, *question(asked), *depth) for asked, _, depth in cases]
        plm, times = beside_plm(context, len(network.table), network.edges, commands)
        section = Section(f"{inputs.describe(context, graph)}. PLM takes {duration(plm)}.")
    section.add_table(
        ["Concerned", "With parts", "Time", "Faster than PLM"],
        [
            [show_question(concerned), parts, duration(ours), factor(plm / ours)]
            for (concerned, parts, _), ours in zip(cases, times, strict=True)
        ],
    )
    return section


def disjoint_union(networks: list[Network]) -> Network:
    """The networks side by side, with fresh ids and their values as they are."""
    firsts = np.cumsum([0, *(len(network.table) for network in networks[:-1])])
    edges = np.vstack([network.edges + first for network, first in zip(networks, firsts, strict=True)])
    table = pd.concat([network.table for network in networks], ignore_index=True)
    return Network(edges, table, networks[0].kinds)


def suggested(context: Context) -> Section:
    """five real networks, each with the questions that acm suggest lists, beside PLM (needs ACM_DATA)"""
    totals, details, all_times_faster = [], [], []
    for dataset in SMALL:
        network = dataset.read()
        with context.scratch() as folder:
            graph = dataset.convert(context, folder)
            questions = [*context.acm.suggest(graph, 1 if context.quick else SUGGESTED), []]
            commands = [context.acm.mine_command(graph, *question(concerned)) for concerned in questions]
            plm, times = beside_plm(context, len(network.table), network.edges, commands, SMALL_ALLOWANCE)
        *times_faster, unasked = (plm / ours for ours in times)
        all_times_faster += times_faster
        sizes = f"{len(network.table):,}", f"{len(network.edges):,}"
        totals.append([dataset.name, *sizes, duration(plm), *spread(times_faster), factor(unasked)])
        details += [
            [dataset.name, show_question(concerned), duration(ours), factor(plm / ours)]
            for concerned, ours in zip(questions, times, strict=True)
        ]
    totals.append(["**all**", "", "", "", *spread(all_times_faster), ""])
    section = Section()
    ratios = ["Slowest", "Geometric mean", "Fastest", "No question"]
    section.add_table(["Network", "Nodes", "Edges", "PLM", *ratios], totals)
    section.add_table(["Network", "Concerned", "Time", "Faster than PLM"], details)
    return section


def spread(ratios: list[float]) -> list[str]:
    """The least, the geometric mean and the greatest. A ratio of 0 is a query that timed out."""
    mean = geometric_mean(ratios) if min(ratios, default=0) > 0 else math.nan
    return [factor(ratio) for ratio in (min(ratios, default=0), mean, max(ratios, default=0))]
