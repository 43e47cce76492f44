"""The command line that both scripts share: build, run the chosen parts, print, and update the page."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

from .context import ROOT, Context, Unavailable
from .pages import Section, duration, hardware, replace_region
from .programs import ProgramError, Programs, run

Parts = Mapping[str, Callable[[Context], Section]]


def main(topic: str, parts: Parts, packages: Sequence[str], peers: Sequence[str]) -> None:
    """`topic` names the script and its page, `packages` what cargo builds, `peers` Python's."""
    page = page_of(topic)
    arguments = parse_arguments(topic, parts, page)
    results = Path(os.environ.get("ACM_RESULTS", ROOT / "results")).resolve()
    (results / "plots").mkdir(parents=True, exist_ok=True)
    try:
        programs = Programs((arguments.programs or build(packages)).resolve(), arguments.threads)
        context = Context(programs, results, arguments.quick, arguments.repeats)
        chosen = {name: parts[name] for name in arguments.parts or parts}
        skipped, failed = run_parts(
            context,
            topic,
            chosen,
            describe_machine(context, peers),
            ROOT / page if arguments.write_docs else None,
        )
    except (ProgramError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    print(f"\nTables and plots are in {results}.")
    if skipped:
        print(f"These parts were skipped: {', '.join(skipped)}")
    if failed:
        sys.exit(f"error: these parts failed: {', '.join(failed)}")
    sys.exit(bool(skipped and arguments.strict))


def page_of(topic: str) -> str:
    return f"docs/results/{topic}.md"


def parse_arguments(topic: str, parts: Parts, page: str) -> argparse.Namespace:
    listing = "\n".join(f"  {name:15}{part.__doc__}" for name, part in parts.items())
    parser = argparse.ArgumentParser(
        prog=f"scripts/{topic}.sh",
        description=f"Makes the tables of {page}.",
        epilog=f"parts:\n{listing}\n\n"
        "environment:\n"
        "  ACM_DATA     the folder of real networks; see datasets/README.md\n"
        "  ACM_RESULTS  the folder for tables, plots, caches and Python [default: results]\n"
        "  ACM_PYTHON   a Python that already has scripts/requirements.txt",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="the parts to run [default: all]")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--write-docs", action="store_true", help=f"put the results into {page}")
    mode.add_argument("--quick", action="store_true", help="few and small graphs, to try the script out")
    parser.add_argument("--strict", action="store_true", help="exit with 1 if a part is skipped")
    parser.add_argument(
        "--repeats", type=int, default=1, metavar="N", help="N times the graphs, shuffles and timed runs"
    )
    parser.add_argument(
        "--threads", type=int, default=os.cpu_count(), metavar="N", help="[default: all cores]"
    )
    parser.add_argument("--programs", type=Path, metavar="DIR", help="use these binaries instead of building")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in parts]:
        parser.error(f"no part is named {unknown[0]}; choose from {', '.join(parts)}")
    if min(arguments.threads, arguments.repeats) < 1:
        parser.error("--threads and --repeats must be 1 or more")
    return arguments


def build(packages: Sequence[str]) -> Path:
    """Builds the programs and returns their folder."""
    manifest = f"--manifest-path={ROOT / 'Cargo.toml'}"
    # One at a time, so that a feature which one package asks for does not change another's binaries.
    for package in packages:
        subprocess.run(["cargo", "build", "--release", manifest, f"--package={package}"], check=True)
    metadata = json.loads(run(["cargo", "metadata", "--no-deps", "--format-version=1", manifest]))
    return Path(metadata["target_directory"]) / "release"


def describe_machine(context: Context, peers: Sequence[str]) -> str:
    versions = [run([str(context.acm.folder / "acm"), "--version"]).strip()]
    versions += [f"{peer} {version(peer)}" for peer in peers]
    return f"Measured on {hardware()}, with {context.acm.threads} threads: {', '.join(versions)}."


def run_parts(
    context: Context, topic: str, parts: Parts, machine: str, page: Path | None
) -> tuple[list[str], list[str]]:
    """Returns the parts that were skipped and those that failed. Both keep their old region of the page."""
    print(machine)
    skipped, failed = [], []
    for name, part in parts.items():
        print(f"\n## {name}\n", flush=True)
        start = time.perf_counter()
        try:
            section = part(context)
            print(f"{section.text}\n\n(took {duration(time.perf_counter() - start)})", flush=True)
            (context.results / f"{topic}-{name}.md").write_text(section.text + "\n")
            if page:
                publish(page, {"hardware": Section(machine), name: section})
        except Unavailable as reason:
            print(f"Skipped: {reason}.")
            skipped.append(name)
        except Exception as error:  # whatever went wrong, the other parts can still run
            print(f"Failed: {error if isinstance(error, ProgramError) else traceback.format_exc()}")
            failed.append(name)
    return skipped, failed


def publish(page: Path, sections: Mapping[str, Section]) -> None:
    text = page.read_text()
    for name, section in sections.items():
        text = replace_region(text, name, section.text)
        for plot in section.plots:
            (page.parent / "plots").mkdir(exist_ok=True)
            shutil.copy(plot, page.parent / "plots")
    page.write_text(text)
