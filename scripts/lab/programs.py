"""Runs the project's programs as a user would."""

import json
import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Options = Mapping[str, str | float]
Command = list[str]

METHODS = ("robust", "paper")
TOP_LEVEL = "--depth=1"
KINDS = ("numerical", "binary", "categorical")
# Seconds after which a program counts as hung, so that it costs one part and not the whole run.
PATIENCE = 300


class ProgramError(Exception):
    """A program ended with an error."""


def run(command: Command, environment: Mapping[str, str] | None = None) -> str:
    """The standard output of a command that must succeed. `environment` adds to this process's."""
    variables = {**os.environ, **(environment or {})}
    done = subprocess.run(command, capture_output=True, text=True, env=variables, timeout=PATIENCE)
    check(command, done.returncode, done.stderr)
    return done.stdout


def check(command: Command, status: int, errors: str) -> None:
    if status != 0:
        raise ProgramError(f"{shlex.join(command)} ended with status {status}\n{errors.strip()}")


def flags(options: Options) -> Command:
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]


@dataclass(frozen=True)
class Score:
    """What `acm evaluate` says. A score that is undefined, as when nothing was found, counts as 0."""

    found: float
    q: float
    precision: float
    subspace_f1: float

    @property
    def f1(self) -> float:
        return (self.q + self.precision) / 2


@dataclass(frozen=True)
class Programs:
    folder: Path
    threads: int

    def command(self, program: str, *arguments: str | Path) -> Command:
        return [str(self.folder / program), *map(str, arguments), f"--threads={self.threads}"]

    def mine_command(self, graph: Path, *arguments: str | Path) -> Command:
        return self.command("acm", "mine", graph, "--quiet", "--format=json", *arguments)

    def convert_command(self, edges: Path, graph: Path, *arguments: str | Path) -> Command:
        return self.command("acm-convert", edges, "--quiet", "-o", graph, *arguments)

    def generate(self, options: Options, output: Path) -> None:
        run(self.command("acm", "generate", "--quiet", *flags(options), "-o", output))

    def info(self, graph: Path, *arguments: str) -> Json:
        return dict(json.loads(run(self.command("acm", "info", graph, "--format=json", *arguments))))

    def mine(self, graph: Path, *arguments: str, scaled: str = "") -> list[Json]:
        """The communities that a query finds. `scaled` changes settings of `robust`, as in `margin*2`."""
        output = run(self.mine_command(graph, *arguments), {"ACM_SCALE_SETTINGS": scaled})
        return list(json.loads(output)["communities"])

    def suggest(self, graph: Path, top: int) -> list[list[str]]:
        """The first `top` single attributes that `acm suggest` lists, and as many pairs."""
        found = json.loads(run(self.command("acm", "suggest", graph, f"--top={top}", "--format=json")))
        return [suggestion["attributes"] for suggestion in found["singles"] + found["pairs"]]

    def evaluate(self, found: Sequence[Json], truth: Path, concerned: Sequence[str] = ()) -> Score:
        """Scores against the communities in `truth` that share all of `concerned`."""
        result = write_communities(truth.with_suffix(".found.json"), found)
        arguments = ["--truth", str(truth), concern(concerned), "--format=json"]
        score = json.loads(run(self.command("acm", "evaluate", result, *arguments)))
        return Score(score["found"], score["q"] or 0, score["precision"] or 0, score["subspace_f1"] or 0)


def concern(attributes: Sequence[str]) -> str:
    return "--concerned=" + ",".join(f'"{name}"' if {",", "="} & set(name) else name for name in attributes)


def question(attributes: Sequence[str]) -> Command:
    """The arguments that ask for these attributes or, if there are none, for all communities."""
    return [concern(attributes)] if attributes else []


def show_question(attributes: Sequence[str]) -> str:
    return f"`{','.join(attributes)}`" if attributes else "none"


def whole(communities: Sequence[Json]) -> list[Json]:
    """Those that are no part of another."""
    return [community for community in communities if community.get("parent") is None]


def write_communities(path: Path, communities: Sequence[Json]) -> Path:
    path.write_text(json.dumps({"communities": communities}))
    return path


def read_communities(path: Path) -> list[Json]:
    return list(json.loads(path.read_text())["communities"])
