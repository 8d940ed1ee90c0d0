"""What Picket is measured against."""

import os
import sqlite3
import subprocess
from collections.abc import Sequence
from contextlib import AbstractContextManager, closing
from datetime import UTC, datetime
from pathlib import Path

import data
from server import Headers, Server

EMAIL, PASSWORD = "member@example.org", "a password for the benchmark"
RECORDS = "/api/collections/images/records"

COLLECTION = {
    "name": "images",
    "type": "base",
    "fields": [
        *({"name": name, "type": "text"} for name in ("filename", "mimeType", "sha256", "tags")),
        *({"name": name, "type": "number"} for name in ("width", "height", "sizeBytes")),
        {"name": "file", "type": "file", "maxSelect": 1, "maxSize": 50 << 20, "thumbs": ["400x400f"]},
        {"name": "created", "type": "autodate", "onCreate": True},
    ],
    "indexes": ["CREATE INDEX images_by_date ON images (created)"],
    "listRule": "@request.auth.id != '' || tags !~ ',private,'",
    "viewRule": "@request.auth.id != ''",
    "createRule": "@request.auth.id != ''",
}


class PocketBase(Server):
    """A collection shaped like Picket's images, with tags as `,a,b,`. Request logging is off."""

    def __init__(self, folder: Path, images: int) -> None:
        super().__init__(folder)
        self.command = ["pocketbase", "--dir", str(folder / "data"), "--dev=false", "--automigrate=false"]
        subprocess.run(
            [*self.command, "superuser", "upsert", EMAIL, PASSWORD], check=True, capture_output=True
        )
        with self.serving():
            admin = self.token("_superusers")
            self.send_json("PATCH", "/api/settings", {"logs": {"maxDays": 0}}, admin)
            self.send_json("POST", "/api/collections", COLLECTION, admin)
            user = {"email": EMAIL, "password": PASSWORD, "passwordConfirm": PASSWORD}
            self.send_json("POST", "/api/collections/users/records", user, admin)
        with closing(sqlite3.connect(folder / "data/data.db")) as db, db:
            db.executemany(
                "INSERT INTO images (id, filename, sha256, tags, created, mimeType, width, height, sizeBytes)"
                " VALUES (?, ?, ?, ?, ?, 'image/jpeg', 3264, 2448, 3000000)",
                map(self._row, data.images(images)),
            )

    @staticmethod
    def _row(image: data.Image) -> tuple[str, ...]:
        created = datetime.fromtimestamp(1_600_000_000 + image.number, UTC).strftime("%Y-%m-%d %H:%M:%S.000Z")
        return image.id[:15], image.filename, image.sha256, f",{','.join(image.tags)},", created

    def serving(self) -> AbstractContextManager[None]:
        return self.running([*self.command, "serve", "--http", f"127.0.0.1:{self.port}"], {})

    def token(self, collection: str = "users") -> Headers:
        path = f"/api/collections/{collection}/auth-with-password"
        return {
            "authorization": self.send_json("POST", path, {"identity": EMAIL, "password": PASSWORD})["token"]
        }

    def upload(self, jpeg: bytes, signed_in: Headers) -> str:
        """Gives the path of its thumbnail, which is made when first asked for."""
        record = self.send_file(RECORDS, data.unique(jpeg), signed_in)
        return f"/api/files/images/{record['id']}/{record['file']}?thumb=400x400f"

    @staticmethod
    def record_path(id: str) -> str:
        return f"{RECORDS}/{id[:15]}"


class Nginx(Server):
    """Serves the given files, with no access log."""

    def __init__(self, folder: Path, files: Sequence[bytes]) -> None:
        super().__init__(folder)
        self.paths = [f"/{number}.webp" for number in range(len(files))]
        for path, content in zip(self.paths, files, strict=True):
            (folder / path[1:]).write_bytes(content)
        temporary = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (folder / "nginx.conf").write_text(
            f"""
            {"user root;" if os.getuid() == 0 else ""}
            daemon off; pid pid; error_log stderr; worker_processes auto;
            events {{}}
            http {{
                access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000;
                {" ".join(f"{kind}_temp_path {kind};" for kind in temporary)}
                server {{ listen 127.0.0.1:{self.port}; root {folder}; }}
            }}
            """
        )

    def serving(self) -> AbstractContextManager[None]:
        return self.running(["nginx", "-p", str(self.folder), "-c", "nginx.conf", "-e", "stderr"], {})
