"""Restoring backups of two sizes, into both databases."""

import hashlib
import json
import os
import shutil
import subprocess
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pyvips

import data
from postgres import postgres
from report import at_most, medians

SMALL, LARGE = 2_000, 20_000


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
