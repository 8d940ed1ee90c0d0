"""This build against an earlier one: request rates, and single requests with a million pictures."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import data
from picket import Picket
from rates import rate, some_ids, some_photos
from report import at_least, at_most, medians, milliseconds
from searches import FIRST_PAGE, MILLION, databases, serving

NOT_RUN = "| NOT RUN: set PICKET_EARLIER_BIN to compare with an earlier build | | | | | |"


def earlier_rates(folder: Path) -> None:
    binary = os.environ.get("PICKET_EARLIER_BIN")
    if not binary:
        return print(NOT_RUN)
    now, before = Picket(folder / "now", data.IMAGES), Picket(folder / "before", data.IMAGES, {}, binary)
    records, photos = [f"/api/v1/images/{id}" for id in some_ids()], some_photos()

    def rates_of(picket: Picket) -> dict[str, Callable[[], float]]:
        member = picket.cookie()
        thumbnails = [picket.upload(photo, member) for photo in photos]
        return {
            "`/health`": rate(picket, ["/health"]),
            "A member's record": rate(picket, records, member),
            "A member's thumbnail": rate(picket, thumbnails, member),
            "A visitor's thumbnail": rate(picket, thumbnails),
            "A visitor's first page": rate(picket, ["/api/v1/images"]),
        }

    with now.with_accounts(PUBLIC_READ="true"), before.with_accounts(PUBLIC_READ="true"):
        ours, theirs = rates_of(now), rates_of(before)
        for work in ours:
            new, old = medians(ours[work], theirs[work])
            at_least(1, work, new, old, "/s", "the earlier build")


def earlier(folder: Path) -> None:
    binary, photo = os.environ.get("PICKET_EARLIER_BIN"), data.photo()
    if not binary:
        return print(NOT_RUN)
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
