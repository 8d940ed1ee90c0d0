"""Taking medians, and printing them as the rows of a Markdown table."""

import statistics
from collections.abc import Callable

HEADER = "| Work | Picket | Against | Ratio | Reach | |\n|---|---|---|---|---|---|"


def medians(*measures: Callable[[], float], rounds: int = 5) -> list[float]:
    """The measures take turns, so that a slow spell of the machine falls on them all."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results, strict=True)]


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
