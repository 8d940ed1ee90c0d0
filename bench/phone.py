"""The first screen on a slow phone, against a plain page of the same thumbnails."""

import json
import statistics
import subprocess
from pathlib import Path

import data
from picket import Picket
from report import at_most, for_information

END2END = Path(__file__).parents[1] / "end2end"
Visit = dict[str, str | float]


def phone(folder: Path) -> None:
    picket = Picket(folder / "picket", 0)
    with picket.with_accounts(PUBLIC_READ="true"):
        member, site = picket.cookie(), f"http://127.0.0.1:{picket.port}"
        for seed in range(60):
            picket.upload(data.photo(1600, 1200, seed), member)
        link = picket.send_json("POST", "/api/v1/shares", {"selection": {"q": ""}}, member)["url"]
        callers = {"visitor": [site], "member": [site, member["cookie"]], "guest": [link]}
        for who, arguments in callers.items():
            command = ["npm", "run", "--silent", "bench", "--", *arguments]
            report(who, json.loads(subprocess.check_output(command, cwd=END2END)))


def report(who: str, visits: list[Visit]) -> None:
    def both(kind: str, figure: str) -> tuple[float, float]:
        ours, plain = (
            statistics.median(
                float(one[figure]) for one in visits if (one["page"], one["kind"]) == (page, kind)
            )
            for page in ("picket", "plain")
        )
        return ours, plain

    for kind, reach in (("first", 1.5), ("repeat", 1)):
        visit, peer = f"a {who}'s {kind} visit", "a plain page"
        at_most(reach, f"First thumbnail, {visit}", *both(kind, "first"), " ms", peer)
        for_information(f"First screen full, {visit}", *both(kind, "screenful"), " ms", peer)
        app, full = both(kind, "app")[0], both(kind, "screenful")[1]
        for_information(f"The app takes over, {visit}", app, full, " ms", "a plain page's full screen")
    shift = max(float(one["shift"]) for one in visits if one["page"] == "picket")
    at_most(1, f"Worst layout shift, for a {who}", shift, 0.01, "", "a budget of")
