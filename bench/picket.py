"""Picket, with its default settings."""

import json
import os
import sqlite3
import subprocess
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from pathlib import Path

import data
from server import Headers, Server

PASSWORD = "a password for the benchmark"
COUNTS_MIGRATION = Path(__file__).parents[1] / "server/migrations/sqlite/0005_image_counts.sql"


class Picket(Server):
    def __init__(self, folder: Path, images: int) -> None:
        super().__init__(folder)
        self.binary = os.environ["PICKET_BIN"]
        add_user = [self.binary, "user", "add", "member", "--role", "editor", "--password-stdin"]
        environment = {"AUTH_MODE": "accounts"}
        subprocess.run(
            add_user, cwd=folder, env=environment, input=PASSWORD.encode(), check=True, capture_output=True
        )
        self._fill(images)

    def _fill(self, count: int) -> None:
        """Straight into the database, since uploading so many would take hours. These have no files."""
        with closing(sqlite3.connect(self.folder / "data/picket.db")) as db, db:
            db.execute("PRAGMA cache_size = -1000000")
            for image in data.images(count):
                name, created_at = image.filename, 1_600_000_000_000 + image.number * 1000
                db.execute(
                    "INSERT INTO images (seq, id, filename, folded_name, mime_type, width, height, animated,"
                    " size_bytes, sha256, created_at) VALUES (?, ?, ?, ?, 'image/jpeg', 3264, 2448, 0, ?, ?, ?)",
                    (image.number, image.id, name, name.lower(), 3_000_000, image.sha256, created_at),
                )
                db.executemany(
                    "INSERT INTO image_tags VALUES (?, ?)", [(image.number, t) for t in image.tags]
                )
            db.executescript("DROP TABLE image_counts;" + COUNTS_MIGRATION.read_text())

    def as_owner(self) -> AbstractContextManager[None]:
        secrets = {"JWT_SECRET_KEY": PASSWORD * 2, "OWNER_USERNAME": "owner", "OWNER_PASSWORD": PASSWORD}
        return self.running([self.binary, "serve"], {"PORT": str(self.port), **secrets})

    def with_accounts(self, **more: str) -> AbstractContextManager[None]:
        return self.running([self.binary, "serve"], {"PORT": str(self.port), "AUTH_MODE": "accounts", **more})

    def jwt(self) -> Headers:
        reply = self.send_json("POST", "/api/v1/auth/token", {"username": "owner", "password": PASSWORD})
        return {"authorization": f"Bearer {reply['access_token']}"}

    def cookie(self) -> Headers:
        body = json.dumps({"username": "member", "password": PASSWORD}).encode()
        headers = self.call("POST", "/api/v1/auth/login", {"content-type": "application/json"}, body)[1]
        return {"cookie": headers["set-cookie"].split(";")[0]}

    def upload(self, jpeg: bytes, signed_in: Headers) -> str:
        """Gives the path of its thumbnail."""
        return str(self.send_file("/api/v1/images", data.unique(jpeg), signed_in)["thumbnailUrl"])

    def editing(self, signed_in: Headers) -> Callable[[], None]:
        """Work that changes the library, so that Picket cannot reuse the answer to a search."""
        path = f"/api/v1/images/{next(data.images(1)).id}/tags"

        def edit() -> None:
            for change in ("add", "remove"):
                self.send_json("PATCH", path, {change: ["edited"]}, signed_in)
                time.sleep(0.1)

        return edit

    @staticmethod
    def search_path(tags: list[str]) -> str:
        return "/api/v1/images?q=" + "+".join(tags)
