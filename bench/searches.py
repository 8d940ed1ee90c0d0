"""Searching a million pictures in any scope, on both databases, with an edit before each request."""

import http.client
import itertools
import json
import socket
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import quote, urlsplit

import data
from picket import Picket
from postgres import postgres, psql
from report import at_most, for_information, meanwhile, medians, milliseconds
from server import Headers

MILLION = 1_000_000
COMMONEST, SECOND = data.TAGS[:2]
LETTERS = "abcdefghijklmnopqrstuvwxyz"
FIRST_PAGE = "/api/v1/images"
SCOPES = {"common": f"{COMMONEST} -private", "mixed": f"-{COMMONEST} a*|b*|taken:2005..2015 -private"}


def search(query: str) -> str:
    return f"{FIRST_PAGE}?q={quote(query)}"


# In one clause, so that no term spares the next its work. Each word is in a good part of the pictures.
NUMBERS = [f"name:{number}" for number in range(16)]
WIDEST = {
    "16 prefixes and 16 names": search("|".join([f"{letter}*" for letter in LETTERS[:16]] + NUMBERS)),
    "32 words of `text:`": search("|".join(f"text:{word}" for word in [*LETTERS, *range(6)])),
    "32 long names": search("|".join(f"name:img_{letter * 251}" for letter in [*LETTERS, *"012345"])),
}


class Asker:
    """Times requests on one connection, each just after a tag was edited."""

    def __init__(self, picket: Picket) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", picket.port, timeout=120)
        self.editor, self.changes = picket.cookie(), itertools.cycle(("add", "remove"))
        self.edited = f"/api/v1/images/{next(data.images(1)).id}/tags"

    def call(self, method: str, path: str, headers: Headers, body: str | None = None) -> bytes:
        self.connection.request(method, path, body, dict(headers))
        reply = self.connection.getresponse()
        content = reply.read()
        assert reply.status == 200, f"{method} {path} gave {reply.status}: {content[:300]!r}"
        return content

    def edit(self) -> None:
        headers = {"content-type": "application/json", **self.editor}
        self.call("PATCH", self.edited, headers, json.dumps({next(self.changes): ["edited"]}))

    def time(self, path: str, caller: Headers) -> float:
        self.edit()
        return milliseconds(partial(self.call, "GET", path, caller))

    def close(self) -> None:
        self.connection.close()


@contextmanager
def serving(picket: Picket) -> Iterator[Asker]:
    with picket.with_accounts(PUBLIC_READ="true"), closing(Asker(picket)) as asker:
        yield asker


def callers_of(picket: Picket) -> dict[str, Headers]:
    picket.add_user("admin", "admin")
    for name, scope in SCOPES.items():
        role = {"permissions": ["read"], "scope": scope}
        picket.send_json("PUT", f"/api/v1/admin/roles/{name}", role, picket.cookie("admin"))
        picket.add_user(name, name)
    return {"visitor": {}, **{name: picket.cookie(name) for name in ("member", *SCOPES)}}


def requests_for(picket: Picket, caller: Headers) -> dict[str, list[str]]:
    """Of each kind, the slowest is reported."""
    pages = []
    for sort in ("newest", "oldest", "name", "largest", "taken", "taken-oldest"):
        halfway = json.loads(picket.get(search("name:img_050") + f"&sort={sort}&limit=100", caller))
        pages += [f"{FIRST_PAGE}?sort={sort}", f"{FIRST_PAGE}?sort={sort}&cursor={halfway['nextCursor']}"]
    neighbours, rare = f"{FIRST_PAGE}/{halfway['items'][0]['id']}/neighbours", " ".join(data.TAGS[-2:])
    queries = (f"{COMMONEST} {SECOND}", f"-{COMMONEST}", f"{COMMONEST[0]}*", "taken:2010", data.TAGS[-1])
    return {
        "A page in any sort": pages,
        "A search by tags or dates": [search(query) + "&sort=taken" for query in queries],
        "All tags": ["/api/v1/tags"],
        "Suggestions": [f"/api/v1/tags?limit=8&prefix={prefix}" for prefix in ("", COMMONEST[0])],
        "Neighbours": [f"{neighbours}?sort=taken&q={quote(query)}" for query in ("", rare)],
        "The timeline": ["/api/v1/timeline"],
        "A jump to a month": [f"{FIRST_PAGE}?sort=taken&from={month}" for month in ("2020-01", "2002-01")],
    }


def guests_pages(picket: Picket, asker: Asker) -> list[str]:
    """Of a live link for the commonest tag, and of a frozen one for a month."""
    links = [{"selection": {"q": COMMONEST}, "live": True}, {"selection": {"q": "taken:2010-07"}}]
    made = (picket.send_json("POST", "/api/v1/shares", link, asker.editor) for link in links)
    return [urlsplit(link["url"]).path + FIRST_PAGE + "?sort=taken-oldest" for link in made]


def compare_requests(picket: Picket, asker: Asker, where: str) -> None:
    callers = callers_of(picket)
    scans = {
        "`name:`": [search("name:4242"), search("name:img")],
        "`text:`": [search("text:4242"), search("text:e")],
    }
    scans["Tags with covers"] = ["/api/v1/tags?covers=true&limit=500"]
    typed = (COMMONEST[:2], f"{COMMONEST} 2010", f"{SECOND[:5]} {COMMONEST[:4]}x")
    routes = ("suggestions", "suggestions/nearest")
    scans["Help with a search"] = [f"/api/v1/{route}?q={quote(words)}" for route in routes for words in typed]
    scans |= {f"The widest search, {name}": [path] for name, path in WIDEST.items()}
    kinds: dict[str, list[Callable[[], float]]] = {}
    for caller in callers.values():
        for kind, paths in (requests_for(picket, caller) | scans).items():
            kinds.setdefault(kind, []).extend(partial(asker.time, path, caller) for path in paths)
    kinds["A search by uploader"] = [partial(asker.time, search("by:user1"), callers["member"])]
    kinds["A guest's page"] = [partial(asker.time, path, {}) for path in guests_pages(picket, asker)]
    for kind, measures in kinds.items():
        first_page, *times = medians(partial(asker.time, FIRST_PAGE, {}), *measures, rounds=11)
        reach = 100 if kind in scans else 20
        at_most(reach, f"{kind}, {where}", max(times), first_page, " ms", "a visitor's first page")

    browsing = [FIRST_PAGE, search(f"{COMMONEST} {SECOND}"), f"/api/v1/tags?limit=8&prefix={COMMONEST[0]}"]

    def p99() -> float:
        mix = itertools.product(range(50), browsing, callers.values())
        return statistics.quantiles((asker.time(path, caller) for _, path, caller in mix), n=100)[98]

    widest = [partial(picket.get, path) for path in list(WIDEST.values())[:2]] * 2
    loaded, alone = medians(partial(meanwhile, widest, p99), p99, rounds=3)
    at_most(5, f"99th percentile beside four widest searches, {where}", loaded, alone, " ms", "alone:")


def abandoned(picket: Picket) -> None:
    path = WIDEST["32 words of `text:`"]

    def leave() -> None:
        with socket.create_connection(("127.0.0.1", picket.port)) as connection:
            connection.sendall(f"GET {path} HTTP/1.1\r\nhost: localhost\r\n\r\n".encode())
            time.sleep(0.005)
        time.sleep(0.1)

    def processor_ms(work: Callable[[], object]) -> float:
        before = picket.processor_seconds()
        for _ in range(40):
            work()
        return (picket.processor_seconds() - before) * 1000 / 40

    left, awaited = processor_ms(leave), processor_ms(partial(picket.get, path))
    at_most(0.5, "Processor time of a search that is left after 5 ms", left, awaited, " ms", "awaited:")


def against_postgres(asker: Asker, url: str) -> None:
    """The same pictures in one table, with their tags as an array under a GIN index."""
    psql(
        url,
        """CREATE TABLE peer AS SELECT images.*, ARRAY(SELECT tag FROM image_tags WHERE image = seq) AS tags FROM images;
        CREATE INDEX ON peer USING gin (tags); CREATE INDEX ON peer (created_at, id); VACUUM ANALYZE peer;""",
    )
    # The server closes a connection that is idle for long. The next call opens another.
    asker.close()
    pairs = data.tag_pairs(200)
    matching = [
        f"FROM peer WHERE tags @> '{{{','.join(pair)}}}' AND NOT tags @> '{{private}}'" for pair in pairs
    ]
    totals = [json.loads(asker.call("GET", search(" ".join(pair)), {}))["total"] for pair in pairs]
    asker.close()
    assert psql(url, "".join(f"SELECT COUNT(*) {rest};" for rest in matching)).split() == list(
        map(str, totals)
    )
    pages = (
        f"SELECT COUNT(*) {rest}; SELECT * {rest} ORDER BY created_at DESC, id DESC LIMIT 50;"
        for rest in matching
    )
    script = "SET jit = off; SET work_mem = '64MB';" + "".join(pages)

    def mean_of_ours() -> float:
        with closing(asker):
            return statistics.mean(asker.time(search(" ".join(pair)), {}) for pair in pairs)

    ours, theirs = medians(
        mean_of_ours, lambda: milliseconds(partial(psql, url, script)) / len(pairs), rounds=3
    )
    for_information("Two tags, total and first page", ours, theirs, " ms", "PostgreSQL's own query")


def start_up(picket: Picket) -> tuple[float, float]:
    """Gives the seconds until its first page, and its megabytes then."""
    start = time.perf_counter()
    with picket.with_accounts(PUBLIC_READ="true"):
        picket.get(FIRST_PAGE)
        return time.perf_counter() - start, picket.megabytes("VmRSS")


@contextmanager
def databases() -> Iterator[dict[str, Callable[[], dict[str, str]]]]:
    with postgres() as new_database:
        yield {"SQLite": dict, "PostgreSQL": new_database}


def searches(folder: Path) -> None:
    with databases() as kinds:
        for name, settings in kinds.items():
            empty, small, large = (
                Picket(folder / f"{name}{n}", n, settings()) for n in (0, MILLION // 10, MILLION)
            )
            (_, idle), (small_start, _), (large_start, started) = map(start_up, (empty, small, large))
            for_information(
                f"A start with 1,000,000 pictures, on {name}", large_start, small_start, " s", "100,000:"
            )
            at_most(
                1, f"Memory that they add, at the start, on {name}", started - idle, 200, " MB", "a budget of"
            )
            # Hashing passwords leaves memory behind, whatever the library holds.
            with serving(empty):
                callers_of(empty)
                idle = empty.megabytes("VmRSS")
            with serving(large) as asker:
                compare_requests(large, asker, f"on {name}")
                added = large.megabytes("VmRSS") - idle
                at_most(
                    1, f"Memory that they add, after all that, on {name}", added, 200, " MB", "a budget of"
                )
                if url := large.settings.get("DATABASE_URL"):
                    against_postgres(asker, url)
                else:
                    abandoned(large)
