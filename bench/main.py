"""Measures Picket against its peers, and against itself. Run it through scripts/bench."""

import json
import os
import random
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pyvips

import data
from builds import builds
from data import IMAGES
from earlier import earlier, earlier_rates
from heic import heic
from peers import PocketBase
from phone import phone
from picket import Picket
from rates import records, services, thumbnails
from report import HEADER, at_most, for_information, meanwhile, medians, milliseconds, print_all_runs
from restores import restores
from searches import searches
from server import Headers


def after_a_moment(measure: Callable[[], float]) -> float:
    time.sleep(0.7)
    return measure()


def drop_from_page_cache(program: str) -> None:
    """As after a reboot. Linux maps more of a file that was just written, and counts that as resident."""
    with open(shutil.which(program) or program, "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def idle(folder: Path) -> None:
    for count in (0, IMAGES):
        picket, pocket = (
            Picket(folder / f"picket{count}", count),
            PocketBase(folder / f"pocket{count}", count),
        )
        drop_from_page_cache(picket.binary)
        drop_from_page_cache(pocket.command[0])
        with picket.as_owner(), pocket.serving():
            time.sleep(4)
            sizes = picket.megabytes("VmRSS"), pocket.megabytes("VmRSS")
        if count:
            for_information(f"Memory, idle, with {count:,} pictures", *sizes, " MB", "PocketBase")
        else:
            at_most(1, "Memory, idle and empty", *sizes, " MB", "PocketBase")


def uploads(folder: Path) -> None:
    picket, pocket = Picket(folder / "picket", 0), PocketBase(folder / "pocketbase", 0)
    photo = data.photo()
    pyvips.cache_set_max(0)

    def upload(server: Picket | PocketBase, signed_in: Headers) -> None:
        server.get(server.upload(photo, signed_in))

    def vips() -> None:
        pyvips.Image.thumbnail_buffer(photo, 400).webpsave_buffer(Q=80)

    with picket.as_owner(), pocket.serving():
        works: list[Callable[[], None]] = [
            partial(upload, picket, picket.jwt()),
            partial(upload, pocket, pocket.token()),
        ]
        times = medians(*(partial(milliseconds, work) for work in (*works, vips)), rounds=15)
        at_most(0.5, "8-megapixel JPEG, upload to thumbnail", times[0], times[1], " ms", "PocketBase")
        at_most(1.75, "8-megapixel JPEG, upload to thumbnail", times[0], times[2], " ms", "libvips")
        for work in works:
            with ThreadPoolExecutor(8) as pool:
                for running in [pool.submit(work) for _ in range(24)]:
                    running.result()
        peaks = picket.megabytes("VmHWM"), pocket.megabytes("VmHWM")
        at_most(0.5, "Memory, at peak under eight uploads", *peaks, " MB", "PocketBase")


def app_size(folder: Path) -> None:
    picket = Picket(folder / "picket", 0)
    with picket.as_owner():
        names = set(re.findall(r"[\w-]+\.(?:wasm|js)\b", picket.get("/").decode()))
        assert any(name.endswith(".wasm") for name in names), "this Picket was built without its app"
        size = sum(len(picket.get(f"/{name}", {"accept-encoding": "br"})) for name in names)
    at_most(1, "The app's wasm and JavaScript, with Brotli", size / 1000, 420, " KB", "a budget of")


def browsing(picket: Picket, images: int) -> dict[str, list[str]]:
    # A cursor keeps its place in any search, so one can be had from a search for names halfway down.
    halfway = json.loads(picket.get(f"/api/v1/images?limit=1&q=name:img_{images // 2 // 10:06}"))[
        "nextCursor"
    ]
    return {
        "First page": ["/api/v1/images"],
        "Deep page": [f"/api/v1/images?cursor={halfway}"],
        "Tag suggestions": [
            f"/api/v1/tags?limit=8&prefix={tag[:size]}" for tag in data.TAGS for size in (1, 2)
        ],
    }


def contention(folder: Path) -> None:
    picket, photo = Picket(folder / "picket", IMAGES), data.photo()
    # With accounts, where each sign-in is an Argon2id check.
    with picket.with_accounts(PUBLIC_READ="true"):
        cookie, kinds = picket.cookie(), browsing(picket, IMAGES)
        kinds["Thumbnails"] = [picket.upload(photo, cookie) for _ in range(4)]
        source = random.Random(5)
        paths = [source.choice(paths) for _ in range(4000) for paths in kinds.values()]
        searches = [picket.search_path(pair) for pair in data.tag_pairs(4000)]
        # Four sign-ins at once are within the guess limit, which counts those under way.
        works: list[Callable[[], object]] = [partial(picket.upload, photo, cookie), picket.cookie]

        def p99(paths: list[str]) -> float:
            return picket.load(paths, connections=2, seconds=4).p99_ms

        # Apart too, since slow searches would hide what happens to quick pages.
        for work, mix in (("Browsing", paths), ("Browsing and searching", paths + searches)):
            loaded, alone = medians(partial(meanwhile, works * 4, partial(p99, mix)), partial(p99, mix))
            at_most(5, f"{work}, 99th percentile during uploads and sign-ins", loaded, alone, " ms", "alone:")

        # What those pay for giving way.
        flood = [partial(picket.load, paths, seconds=3)]
        for work, one in zip(("An upload", "A sign-in"), works, strict=True):
            timed = partial(after_a_moment, partial(milliseconds, one))
            loaded, alone = medians(partial(meanwhile, flood, timed), timed, rounds=3)
            for_information(f"{work}, while browsing fills the cores", loaded, alone, " ms", "alone:")


PARTS = {
    part.__name__: part
    for part in (
        records,
        searches,
        earlier,
        earlier_rates,
        thumbnails,
        services,
        idle,
        uploads,
        heic,
        app_size,
        contention,
        restores,
        builds,
        phone,
    )
}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(PARTS)
    if not set(chosen) <= set(PARTS):
        sys.exit(f"usage: scripts/bench [PART...], where a part is one of: {', '.join(PARTS)}")
    runs = int(os.environ.get("RUNS", "1"))
    print(HEADER)
    for name in chosen * runs:
        # Not in /tmp, which may be in memory, where durability is free.
        with tempfile.TemporaryDirectory(dir=Path.cwd()) as scratch:
            PARTS[name](Path(scratch))
    if runs > 1:
        print_all_runs()
