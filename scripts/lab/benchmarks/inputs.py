"""Generated inputs, kept between runs, and the queries on them."""

from dataclasses import dataclass
from pathlib import Path

from ..context import Context
from ..programs import Command, Options, question, show_question

CONCERNED = ("a0", "a1")


@dataclass(frozen=True)
class Query:
    method: str
    concerned: tuple[str, ...]

    def command(self, context: Context, path: Path, *arguments: str) -> Command:
        return context.acm.mine_command(
            path, *question(self.concerned), f"--method={self.method}", *arguments
        )

    def cells(self) -> list[str]:
        return [self.method, show_question(self.concerned)]


TWO, ONE, NONE = ROBUST = [Query("robust", CONCERNED[:count]) for count in (2, 1, 0)]
PAPER = Query("paper", CONCERNED)


def base_nodes(context: Context) -> int:
    return 20_000 if context.quick else 1_000_000


def generated(context: Context, name: str, options: Options) -> Path:
    """The folder in which `acm generate -o name` has run."""
    options = {"nodes": base_nodes(context), "kind": "numerical", **options}
    # A small graph stands for the generator and the file format: if it changes, so must the large ones.
    with context.scratch() as folder:
        context.acm.generate({"nodes": 500, "kind": "mixed"}, folder / "small.acm")
        key = [name, options, context.acm.info(folder / "small.acm")["fingerprint"]]
    return context.cached_folder("inputs", key, lambda folder: context.acm.generate(options, folder / name))


def graph(context: Context, **options: str | float) -> Path:
    return generated(context, "graph.acm", options) / "graph.acm"


def tables(context: Context) -> tuple[Path, Path]:
    """The edges and nodes of the default graph as CSV."""
    folder = generated(context, "graph.csv", {})
    return folder / "graph.edges.csv", folder / "graph.nodes.csv"


def describe(context: Context, path: Path) -> str:
    info = context.acm.info(path)
    return f"{info['nodes']:,} nodes and {info['edges']:,} edges"
