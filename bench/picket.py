"""Picket, with its default settings."""

import json
import os
import subprocess
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path

import data
from filling import fill_postgres, fill_sqlite
from server import Headers, Server

PASSWORD = "a password for the benchmark"


class Picket(Server):
    def __init__(
        self, folder: Path, images: int, settings: Mapping[str, str] | None = None, binary: str = ""
    ) -> None:
        super().__init__(folder)
        self.binary, self.settings = binary or os.environ["PICKET_BIN"], settings or {}
        self.add_user("member", "editor")
        if "DATABASE_URL" in self.settings:
            fill_postgres(self.settings["DATABASE_URL"], images)
        else:
            fill_sqlite(folder / "data/picket.db", images)

    def add_user(self, name: str, role: str) -> None:
        command = [self.binary, "user", "add", name, "--role", role, "--password-stdin"]
        env = {"AUTH_MODE": "accounts", **self.settings}
        subprocess.run(
            command, cwd=self.folder, env=env, input=PASSWORD.encode(), check=True, capture_output=True
        )

    def as_owner(self) -> AbstractContextManager[None]:
        secrets = {"JWT_SECRET_KEY": PASSWORD * 2, "OWNER_USERNAME": "owner", "OWNER_PASSWORD": PASSWORD}
        return self.running([self.binary, "serve"], {"PORT": str(self.port), **secrets, **self.settings})

    def with_accounts(self, **more: str) -> AbstractContextManager[None]:
        env = {"PORT": str(self.port), "AUTH_MODE": "accounts", **self.settings, **more}
        return self.running([self.binary, "serve"], env)

    def jwt(self) -> Headers:
        reply = self.send_json("POST", "/api/v1/auth/token", {"username": "owner", "password": PASSWORD})
        return {"authorization": f"Bearer {reply['access_token']}"}

    def cookie(self, name: str = "member") -> Headers:
        body = json.dumps({"username": name, "password": PASSWORD}).encode()
        headers = self.call("POST", "/api/v1/auth/login", {"content-type": "application/json"}, body)[1]
        return {"cookie": headers["set-cookie"].split(";")[0]}

    def upload(self, jpeg: bytes, signed_in: Headers) -> str:
        """Gives the path of its thumbnail."""
        return str(self.send_file("/api/v1/images", data.unique(jpeg), signed_in)["thumbnailUrl"])

    @staticmethod
    def search_path(tags: list[str]) -> str:
        return "/api/v1/images?q=" + "+".join(tags)
