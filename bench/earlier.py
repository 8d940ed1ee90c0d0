"""This build against an earlier one, with a million pictures."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import data
from picket import Picket
from report import at_most, medians, milliseconds
from searches import FIRST_PAGE, MILLION, databases, serving


def earlier(folder: Path) -> None:
    binary, photo = os.environ.get("PICKET_EARLIER_BIN"), data.photo()
    if not binary:
        return print("| NOT RUN: set PICKET_EARLIER_BIN to compare with an earlier build | | | | | |")
    with databases() as kinds:
        for name, settings in kinds.items():
            now = Picket(folder / f"now{name}", MILLION, settings())
            before = Picket(folder / f"before{name}", MILLION, settings(), binary)
            with serving(now) as ours, serving(before) as theirs:
                both = ((now, ours), (before, theirs))
                works: dict[str, list[Callable[[], float]]] = {
                    "A visitor's first page": [partial(asker.time, FIRST_PAGE, {}) for _, asker in both],
                    "A tag edit": [partial(milliseconds, asker.edit) for _, asker in both],
                    "An upload": [
                        partial(milliseconds, partial(one.upload, photo, asker.editor)) for one, asker in both
                    ],
                }
                for work, measures in works.items():
                    new, old = medians(*measures, rounds=101)
                    at_most(1, f"{work}, on {name}", new, old, " ms", "the earlier build")
