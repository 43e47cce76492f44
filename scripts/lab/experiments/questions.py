"""Whether questions to real networks find something when they should, and nothing when they should not."""

from collections.abc import Sequence

from ..context import Context
from ..pages import Section
from ..prepared import BLOGS, COUNTIES, EGOS, TWITTER, VENUE_COUNTS, VENUES, Prepared
from ..programs import TOP_LEVEL, concern, show_question
from .trials import empty_results, seeds

# The two leading conferences of data mining, databases, machine learning and computer vision.
FIELDS = [["ICDM", "KDD"], ["SIGMOD", "VLDB"], ["NIPS", "ICML"], ["CVPR", "ICCV"]]
SUGGESTED = 5
SHUFFLES = 5


def obvious(context: Context) -> Section:
    """whether the authors of two kindred conferences are found (needs ACM_DATA)"""
    venues, rows = VENUES.read().table["tags"].fillna("").str.split("|"), []
    with context.scratch() as folder:
        graph = VENUES.convert(context, folder)
        for field in FIELDS:
            holders = {author for author, own in venues.items() if set(field) <= set(own)}
            found = context.acm.mine(graph, concern(field), TOP_LEVEL)
            members = {node for community in found for node in community["nodes"]}
            counts = (f"{len(each):,}" for each in (holders, found, members))
            rows.append([show_question(field), *counts, f"{len(holders & members) / len(holders):.0%}"])
    section = Section()
    section.add_table(["Concerned", "Holders", "Communities", "Members", "Holders that are members"], rows)
    return section


def shuffles(context: Context) -> Section:
    """questions about tags that go together, once the attribute rows are shuffled (needs ACM_DATA)"""
    with context.scratch() as folder:
        suggested = context.acm.suggest(BLOGS.convert(context, folder), 2 * SUGGESTED)
    cases = {
        "the four pairs of conferences": (VENUES, FIELDS),
        "suggested before the shuffle": (BLOGS, suggested),
    }
    cells = context.map_grid(count_on_shuffle, list(cases.values()), seeds(context, SHUFFLES))
    section = Section()
    section.add_table(
        ["Network", "Questions", "robust"],
        [
            [dataset.name, name, empty_results([count for counts in cell for count in counts])]
            for (name, (dataset, _)), cell in zip(cases.items(), cells, strict=True)
        ],
    )
    return section


def count_on_shuffle(context: Context, case: tuple[Prepared, Sequence[list[str]]], seed: int) -> list[int]:
    dataset, questions = case
    with context.scratch() as folder:
        graph = dataset.convert(context, folder, shuffle=seed)
        return [len(context.acm.mine(graph, concern(concerned), TOP_LEVEL)) for concerned in questions]


def suggestions(context: Context) -> Section:
    """how many of the questions that acm suggest lists find nothing (needs ACM_DATA)"""
    datasets = [*([] if context.quick else [TWITTER]), VENUES, VENUE_COUNTS, COUNTIES, EGOS[0], EGOS[-1]]
    section = Section()
    section.add_table(
        ["Network", "Suggested", "Find nothing", "Which"], context.map(try_suggestions, datasets)
    )
    return section


def try_suggestions(context: Context, dataset: Prepared) -> list[object]:
    with context.scratch() as folder:
        graph = dataset.convert(context, folder)
        questions = context.acm.suggest(graph, SUGGESTED)
        vain = [each for each in questions if not context.acm.mine(graph, concern(each), TOP_LEVEL)]
    return [dataset.name, len(questions), len(vain), ", ".join(map(show_question, vain))]
