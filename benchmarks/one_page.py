"""The size of each built-in lesson as one page, and the time to save it with an empty cache.

python -m benchmarks.one_page [LESSON…]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from components.lessons.lesson import lessons


def size_and_seconds(lesson: str) -> tuple[int, float]:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        command = [sys.executable, "-m", "bethedge", "--export", lesson, str(page)]
        environment = os.environ | {"BETHEDGE_CACHE_DIR": str(Path(folder, "cache"))}
        start = time.perf_counter()
        subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
        return page.stat().st_size, time.perf_counter() - start


def main() -> None:
    print("| Lesson | MB | Seconds |\n|---|---|---|")
    for lesson in sys.argv[1:] or lessons():
        size, seconds = size_and_seconds(lesson)
        print(f"| `{lesson}` | {size / 1e6:.2f} | {seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main()
