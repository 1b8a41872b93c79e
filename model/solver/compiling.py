"""Compiles kernel.c. An install runs this before any library is there, so it imports none."""

import hashlib
import os
import platform
import shlex
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).with_name("kernel.c")


def library() -> Path:
    """Named after its source and its system, so that no stale or foreign one is ever loaded."""
    digest = hashlib.sha256(SOURCE.read_bytes()).hexdigest()[:12]
    return SOURCE.with_name(f"kernel-{digest}-{sys.platform}-{platform.machine()}.so")


def compile_to(path: Path) -> None:
    """With CC and CFLAGS, as usual. It raises OSError or CalledProcessError if it cannot."""
    compiler, flags = os.environ.get("CC", "cc"), os.environ.get("CFLAGS", "")
    # No flag names a processor: the kernel asks at run time which instructions it may use.
    ours = ["-O2", "-ffp-contract=fast", "-fno-math-errno", "-fPIC", "-shared"]
    command = [*shlex.split(compiler), *ours, *shlex.split(flags), "-o", str(path), str(SOURCE)]
    subprocess.run(command, check=True)


if __name__ == "__main__":
    compile_to(library())
