"""Wall time and memory of whole processes, and wall time of calls."""

import math
import re
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from .context import Context, Unavailable
from .programs import PATIENCE, Command, check

# Work is repeated until it has run RUNS times or used up its allowance of seconds.
RUNS = 5
ALLOWANCE = 4.0
# A timed process is ended after this long, and its time counts as infinite.
TIME_LIMIT = 60.0
POLL_SECONDS = 0.005


@dataclass(frozen=True)
class Timing:
    """Seconds, those of the phases that `--timings` printed, and the peaks in bytes of a watched process.

    `heap` leaves out mapped files; `resident` does not.
    """

    seconds: float
    phases: dict[str, float] = field(default_factory=dict)
    heap: int = 0
    resident: int = 0


# One run of some work, which times itself.
Measure = Callable[[], Timing]


def of_call(work: Callable[[], object]) -> Measure:
    def once() -> Timing:
        start = time.perf_counter()
        result = work()
        seconds = time.perf_counter() - start
        del result  # freeing it is not part of the work
        return Timing(seconds)

    return once


def of_process(command: Command) -> Measure:
    """From the start of the process to its exit, with its input files in the page cache."""

    def once() -> Timing:
        warm_inputs(command)
        seconds, messages = execute(command)
        phases: dict[str, float] = {}
        for name, value in re.findall(r"^timing (\S+) +(\S+)$", messages, re.MULTILINE):
            phases[name] = phases.get(name, 0) + float(value)
        return Timing(seconds, phases)

    return once


def side_by_side(
    context: Context, measures: Sequence[Measure], allowance: float | Sequence[float] = ALLOWANCE
) -> list[Timing]:
    """The medians of work that takes turns, so that a change in the machine's load affects all alike."""
    allowances = allowance if isinstance(allowance, Sequence) else [allowance] * len(measures)
    runs: list[list[Timing]] = [[] for _ in measures]
    for _ in range(1 if context.quick else RUNS * context.repeats):
        for measure, timings, seconds in zip(measures, runs, allowances, strict=True):
            if sum(timing.seconds for timing in timings) <= seconds * context.repeats:
                timings.append(measure())
    return [summarise(timings) for timings in runs]


def summarise(timings: Sequence[Timing]) -> Timing:
    """The median of each time, and the greatest of each peak."""
    finished = [timing.phases for timing in timings if timing.phases] or [{}]
    return Timing(
        median(timing.seconds for timing in timings),
        {name: median(run[name] for run in finished) for name in finished[0]},
        max(timing.heap for timing in timings),
        max(timing.resident for timing in timings),
    )


def compare(
    context: Context, measures: Sequence[Measure], allowance: float | Sequence[float] = ALLOWANCE
) -> list[float]:
    """The seconds of each, side by side."""
    return [timing.seconds for timing in side_by_side(context, measures, allowance)]


def watch_memory(command: Command) -> Timing:
    """Runs a process once, reading its memory from Linux as it goes."""
    if not Path("/proc/self/status").exists():
        raise Unavailable("measuring memory needs Linux")
    warm_inputs(command)
    peaks = {"RssAnon": 0, "VmHWM": 0}

    def poll(process: subprocess.Popen[bytes]) -> None:
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            for name, kibibytes in re.findall(r"^(RssAnon|VmHWM):\s+(\d+)", status, re.MULTILINE):
                peaks[name] = max(peaks[name], int(kibibytes) * 1024)
            time.sleep(POLL_SECONDS)

    seconds, _ = execute(command, poll, limit=PATIENCE)
    return Timing(seconds, heap=peaks["RssAnon"], resident=peaks["VmHWM"])


def execute(
    command: Command,
    wait: Callable[[subprocess.Popen[bytes]], object] = subprocess.Popen.wait,
    limit: float = TIME_LIMIT,
) -> tuple[float, str]:
    """The seconds that a command took and its standard error. Its standard output is discarded."""
    with tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors) as process:
            # `wait(timeout)` would poll, and so round short times up.
            timer = threading.Timer(limit, process.kill)
            timer.start()
            try:
                wait(process)
                seconds = time.perf_counter() - start
            finally:
                timer.cancel()
        errors.seek(0)
        messages = errors.read()
    if seconds >= limit:
        return math.inf, messages
    check(command, process.returncode, messages)
    return seconds, messages


def warm_inputs(command: Command) -> None:
    buffer = bytearray(1 << 20)
    for path in filter(Path.is_file, map(Path, command)):
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass
