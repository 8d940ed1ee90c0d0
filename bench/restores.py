"""Restoring backups of two sizes, into both databases."""

import hashlib
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pyvips

import data
from report import at_most, medians

SMALL, LARGE = 2_000, 20_000
NOBODY = 65534


def write_backup(path: Path, count: int) -> None:
    """The pictures are tiny, so that copying and decoding them cannot hide what the records cost."""
    jpeg, images = bytes(pyvips.Image.black(8, 8).jpegsave_buffer()), []
    with zipfile.ZipFile(path, "w") as archive:
        for image in data.images(count):
            original, inside = data.unique(jpeg), f"originals/{image.id}.jpg"
            archive.writestr(inside, original)
            shape = {"mimeType": "image/jpeg", "width": 8, "height": 8, "animated": False}
            content = {"sizeBytes": len(original), "sha256": hashlib.sha256(original).hexdigest()}
            names = {"id": image.id, "path": inside, "filename": image.filename, "tags": image.tags}
            images.append({**names, **shape, **content, "createdAt": image.number, "deletedAt": None})
        header = {"format": "picket-backup", "version": 1, "createdAt": 0}
        archive.writestr("manifest.json", json.dumps({**header, "images": images, "roles": [], "users": []}))


@contextmanager
def postgres() -> Iterator[Callable[[], dict[str, str]]]:
    """Gives a way to make an empty database. The server has its default settings."""
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    env = {"PATH": os.pathsep.join([*map(str, versions), os.environ["PATH"]])}
    user = NOBODY if os.getuid() == 0 else None
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        os.chmod(folder, 0o777)
        run = partial(subprocess.run, cwd=folder, env=env, user=user, check=True, stdout=subprocess.DEVNULL)
        run(["initdb", "-D", "data", "-U", "picket", "-E", "UTF8", "--locale=C", "--auth=trust"])
        run(["pg_ctl", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''", "start"])

        def new_database() -> dict[str, str]:
            name = f"library{time.time_ns()}"
            run(["createdb", "-h", "127.0.0.1", "-p", port, "-U", "picket", name])
            return {"DATABASE_URL": f"postgres://picket@127.0.0.1:{port}/{name}"}

        try:
            yield new_database
        finally:
            run(["pg_ctl", "-D", "data", "-m", "immediate", "stop"])


def restores(folder: Path) -> None:
    def seconds(count: int, settings: Callable[[], dict[str, str]]) -> float:
        command, env = [os.environ["PICKET_BIN"], "restore", f"{count}.zip"], settings()
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True)
        taken = time.perf_counter() - start
        shutil.rmtree(folder / "data")
        return taken

    for count in (SMALL, LARGE):
        write_backup(folder / f"{count}.zip", count)
    with postgres() as new_database:
        kinds: dict[str, Callable[[], dict[str, str]]] = {"SQLite": dict, "PostgreSQL": new_database}
        for name, settings in kinds.items():
            large, small = medians(*(partial(seconds, n, settings) for n in (LARGE, SMALL)), rounds=3)
            at_most(13, f"Restoring {LARGE:,} pictures into {name}", large, small, " s", f"{SMALL:,}:")
