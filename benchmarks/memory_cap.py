"""A real limit on memory, from a Linux control group (version 1) inside this process's own."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path


class MemoryCap:
    def __init__(self, megabytes: int) -> None:
        """Raises OSError where the machine does not allow it."""
        own = re.search(r":memory:/(.*)", Path("/proc/self/cgroup").read_text())
        if not own:
            raise OSError("this machine has no memory control group of version 1")
        self._folder = Path("/sys/fs/cgroup/memory", own[1], f"bethedge-{os.getpid()}")
        self._folder.mkdir()
        (self._folder / "memory.limit_in_bytes").write_text(str(megabytes << 20))

    @contextlib.contextmanager
    def over_new_processes(self) -> Iterator[None]:
        (self._folder / "cgroup.procs").write_text(str(os.getpid()))
        try:
            yield
        finally:
            (self._folder.parent / "cgroup.procs").write_text(str(os.getpid()))

    def close(self) -> None:
        peak = int((self._folder / "memory.max_usage_in_bytes").read_text()) >> 20
        kills = (self._folder / "memory.oom_control").read_text().split()[-1]
        print(f"Under the cap: a peak of {peak} MB, and {kills} processes killed for memory")
        self._folder.rmdir()
