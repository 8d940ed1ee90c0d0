"""What an app pays in build time for the sign-in crate with no features."""

import os
import subprocess
import time
from pathlib import Path

from report import at_most

ROOT = Path(__file__).parent.parent


def builds(folder: Path) -> None:
    def seconds(package: str) -> float:
        env = {**os.environ, "CARGO_TARGET_DIR": str(folder / package), "PICKET_WITHOUT_APP": "1"}
        start = time.perf_counter()
        subprocess.run(
            ["cargo", "build", "--quiet", "--locked", "-p", package], cwd=ROOT, env=env, check=True
        )
        return time.perf_counter() - start

    subprocess.run(["cargo", "fetch", "--quiet", "--locked"], cwd=ROOT, check=True)
    at_most(0.333, "A cold build of a JWT-only server", seconds("hello"), seconds("picket"), " s", "Picket's")
