"""Taking times and medians, and printing them as the rows of a Markdown table."""

import statistics
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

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


def at_least(reach: float, work: str, ours: float, theirs: float, unit: str, peer: str) -> None:
    _row(work, ours, theirs, unit, peer, f"≥ {reach:g}", ours / theirs >= reach)


def at_most(reach: float, work: str, ours: float, theirs: float, unit: str, peer: str) -> None:
    _row(work, ours, theirs, unit, peer, f"≤ {reach:g}", ours / theirs <= reach)


def for_information(work: str, ours: float, theirs: float, unit: str, peer: str) -> None:
    _row(work, ours, theirs, unit, peer, "", None)


def _row(
    work: str, ours: float, theirs: float, unit: str, peer: str, reach: str, is_met: bool | None
) -> None:
    def shown(number: float) -> str:
        return (f"{number:,.0f}" if number >= 100 else f"{number:.3g}") + unit

    cells = [work, shown(ours), f"{peer} {shown(theirs)}", f"{ours / theirs:.2f}", reach]
    verdict = {True: "met", False: "**missed**", None: ""}[is_met]
    print("|", " | ".join([*cells, verdict]), "|", flush=True)
