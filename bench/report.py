"""Taking times and medians, and printing them as the rows of a Markdown table."""

import statistics
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

HEADER = "| Work | Picket | Against | Ratio | Reach | |\n|---|---|---|---|---|---|"


def medians(*measures: Callable[[], float], rounds: int = 5) -> list[float]:
    """The measures take turns, so that a slow spell of the machine falls on them all."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results, strict=True)]


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1000


def meanwhile(works: Sequence[Callable[[], object]], measure: Callable[[], float]) -> float:
    """Measures while each of `works` is done over and over, on a thread of its own."""
    done = threading.Event()

    def repeat(work: Callable[[], object]) -> None:
        while not done.is_set():
            work()

    with ThreadPoolExecutor(len(works)) as pool:
        running = [pool.submit(repeat, work) for work in works]
        try:
            return measure()
        finally:
            done.set()
            for one in running:
                one.result()


@dataclass
class Row:
    ours: float
    theirs: float
    is_met: bool | None


# Each row's runs, by its work, its unit, its peer and its reach.
_rows: dict[tuple[str, str, str, str], list[Row]] = {}


def at_least(reach: float, work: str, ours: float, theirs: float, unit: str, peer: str) -> None:
    _add(work, unit, peer, f"≥ {reach:g}", Row(ours, theirs, ours / theirs >= reach))


def at_most(reach: float, work: str, ours: float, theirs: float, unit: str, peer: str) -> None:
    _add(work, unit, peer, f"≤ {reach:g}", Row(ours, theirs, ours / theirs <= reach))


def for_information(work: str, ours: float, theirs: float, unit: str, peer: str) -> None:
    _add(work, unit, peer, "", Row(ours, theirs, None))


def print_all_runs() -> None:
    """Medians, and the range of each ratio. A reach is met only if every run met it."""
    print(f"\nOver all runs:\n\n{HEADER}")
    for key, runs in _rows.items():
        _print(*key, runs)


def _add(work: str, unit: str, peer: str, reach: str, row: Row) -> None:
    _rows.setdefault((work, unit, peer, reach), []).append(row)
    _print(work, unit, peer, reach, [row])


def _print(work: str, unit: str, peer: str, reach: str, runs: list[Row]) -> None:
    def shown(numbers: list[float]) -> str:
        number = statistics.median(numbers)
        return (f"{number:,.0f}" if number >= 100 else f"{number:.3g}") + unit

    ratios = [run.ours / run.theirs for run in runs]
    ratio = f"{statistics.median(ratios):.2f}"
    if len(runs) > 1:
        ratio += f" ({min(ratios):.2f} to {max(ratios):.2f})"
    verdict = "" if not reach else "met" if all(run.is_met for run in runs) else "**missed**"
    ours, theirs = shown([run.ours for run in runs]), shown([run.theirs for run in runs])
    print("|", " | ".join([work, ours, f"{peer} {theirs}", ratio, reach, verdict]), "|", flush=True)
