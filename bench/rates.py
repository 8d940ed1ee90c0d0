"""How many records and thumbnails are served in a second."""

import random
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

import data
from data import IMAGES
from peers import Nginx, PocketBase
from picket import Picket
from report import at_least, for_information, medians
from server import Headers, Server
from services import shared_services


def rate(server: Server, paths: list[str], headers: Headers | None = None) -> Callable[[], float]:
    return lambda: server.load(paths, headers, seconds=2).per_second


def some_ids() -> list[str]:
    return random.Random(4).sample([image.id for image in data.images(IMAGES)], 20_000)


def some_photos() -> list[bytes]:
    return [data.photo(800, 600, seed) for seed in range(50)]


def records(folder: Path) -> None:
    picket, pocket = Picket(folder / "picket", IMAGES), PocketBase(folder / "pocketbase", IMAGES)
    ids = some_ids()
    paths = [f"/api/v1/images/{id}" for id in ids]
    with pocket.serving():
        theirs = rate(pocket, [pocket.record_path(id) for id in ids], pocket.token())
        for how, mode, sign_in in (
            ("JWT", picket.as_owner, picket.jwt),
            ("cookie", picket.with_accounts, picket.cookie),
        ):
            with mode():
                ours, peer = medians(rate(picket, paths, sign_in()), theirs)
                at_least(5, f"One record, by {how}", ours, peer, "/s", "PocketBase")
    with picket.as_owner():
        whoami, health = medians(
            rate(picket, ["/api/v1/auth/whoami"], picket.jwt()), rate(picket, ["/health"])
        )
        at_least(0.6, "`whoami` by JWT", whoami, health, "/s", "`/health`")


def thumbnails(folder: Path) -> None:
    picket, pocket = Picket(folder / "picket", IMAGES), PocketBase(folder / "pocketbase", IMAGES)
    photos = some_photos()
    with picket.with_accounts(PUBLIC_READ="true"), pocket.serving():
        member, token = picket.cookie(), pocket.token()
        ours, theirs = [picket.upload(p, member) for p in photos], [pocket.upload(p, token) for p in photos]
        for path in theirs:
            pocket.get(path)
        selection = {"ids": [path.split("/")[-2] for path in ours]}
        link = urlsplit(picket.send_json("POST", "/api/v1/shares", {"selection": selection}, member)["url"])
        nginx = Nginx(folder / "nginx", [picket.get(path) for path in ours])
        with nginx.serving():
            visitors, members, guests, pockets, plain = medians(
                rate(picket, ours),
                rate(picket, ours, member),
                rate(picket, [link.path + path for path in ours]),
                rate(pocket, theirs),
                rate(nginx, nginx.paths),
            )
    at_least(3, "A visitor's thumbnail", visitors, pockets, "/s", "PocketBase")
    at_least(0.5, "A visitor's thumbnail", visitors, plain, "/s", "nginx")
    for who, theirs_per_second in (("member", members), ("guest", guests)):
        for_information(f"A {who}'s thumbnail", theirs_per_second, pockets, "/s", "PocketBase")
        for_information(f"A {who}'s thumbnail", theirs_per_second, plain, "/s", "nginx")


def services(folder: Path) -> None:
    photos, paths = some_photos(), [f"/api/v1/images/{id}" for id in some_ids()]

    def both_rates(picket: Picket) -> list[Callable[[], float]]:
        member = picket.cookie()
        return [rate(picket, paths, member), rate(picket, [picket.upload(p, member) for p in photos], member)]

    with shared_services(folder) as settings:
        shared, default = Picket(folder / "shared", IMAGES, settings), Picket(folder / "default", IMAGES)
        with shared.with_accounts(), default.with_accounts():
            rates = medians(*both_rates(shared), *both_rates(default), rounds=3)
    for_information("A member's record, on PostgreSQL and Redis", rates[0], rates[2], "/s", "the default")
    for_information("A member's thumbnail, with S3 as well", rates[1], rates[3], "/s", "the default")
