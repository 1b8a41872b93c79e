"""Results as bytes, in memory and on disk. Any fault of the disk only makes it a miss."""

import hashlib
import logging
import os
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any

import diskcache
from cachetools import LRUCache
from diskcache.core import DBNAME, MODE_BINARY, MODE_RAW

from . import settings

log = logging.getLogger("bethedge.cache")

_MEMORY_BYTES = 16 << 20
_SEAL_BYTES = 32
# On a busy machine, a low-priority worker can hold the database's lock for over a second.
_LOCK_SECONDS = 10
_REST_SECONDS = 60  # after such a wait in vain, so that a frozen holder does not stall every call


def seal(key: str, payload: bytes) -> bytes:
    """Prefix a checksum, which catches a truncated entry or one filed under another key."""
    return hashlib.sha256(key.encode() + payload).digest() + payload


def unseal(key: str, sealed: object) -> bytes | None:
    if isinstance(sealed, bytes) and seal(key, sealed[_SEAL_BYTES:]) == sealed:
        return sealed[_SEAL_BYTES:]
    return None


class _BytesOnlyDisk(diskcache.Disk):  # type: ignore[misc]
    """diskcache unpickles whatever a row says is a pickle, which would run its author's code."""

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        return (
            super().fetch(mode, filename, value, read) if mode in (MODE_RAW, MODE_BINARY) else None
        )

    def get(self, key: Any, raw: bool) -> Any:
        return super().get(key, raw) if raw else None


class Cache:
    def __init__(self, folder: Path, megabytes: int) -> None:
        self._folder, self._megabytes = folder, megabytes
        self._memory: LRUCache[str, bytes] = LRUCache(_MEMORY_BYTES, getsizeof=len)
        self._lock = threading.Lock()
        self._warned = False
        self._rests_until = 0.0
        self._disk: diskcache.Cache | None = None
        self._open_disk()

    def get(self, key: str) -> bytes | None:
        payload = self.recall(key)
        if payload is None:
            # Reading takes the lock, to record the use. Looking does not, so a miss never waits.
            payload = unseal(key, self._use_disk(lambda disk: key in disk and disk.get(key)))
            if payload is not None:
                self.remember(key, payload)
        return payload

    def put(self, key: str, payload: bytes) -> None:
        self.remember(key, payload)
        self._use_disk(lambda disk: disk.set(key, seal(key, payload)))

    def recall(self, key: str) -> bytes | None:
        """Look in memory only."""
        with self._lock:
            return self._memory.get(key)

    def remember(self, key: str, payload: bytes) -> None:
        """Keep in memory only."""
        if len(payload) <= _MEMORY_BYTES:
            with self._lock:
                self._memory[key] = payload

    def _open_disk(self) -> None:
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # As it opens, diskcache waits 60 s for the lock whatever its timeout. So we ask first.
            database = self._folder / DBNAME
            with closing(sqlite3.connect(database, timeout=_LOCK_SECONDS)) as connection:
                connection.execute("BEGIN IMMEDIATE")
            self._disk = diskcache.Cache(
                str(self._folder),
                timeout=_LOCK_SECONDS,
                disk=_BytesOnlyDisk,
                size_limit=self._megabytes << 20,
                eviction_policy="least-recently-used",
            )
        except Exception as error:  # a damaged database can raise nearly anything as it opens
            self._rests_until = time.monotonic() + _REST_SECONDS
            self._warn(error)

    def _use_disk(self, action: Callable[[diskcache.Cache], object]) -> object:
        if time.monotonic() < self._rests_until:
            return None
        if self._disk is None:
            self._open_disk()
        if self._disk is None:
            return None
        try:
            return action(self._disk)
        except diskcache.Timeout as error:
            self._rests_until = time.monotonic() + _REST_SECONDS
            self._warn(error.__context__ or error)  # SQLite's own error names the cause
        except (OSError, sqlite3.Error) as error:
            self._warn(error)
        return None

    def _warn(self, error: BaseException) -> None:
        if not self._warned:
            log.warning("The cache in %s failed (%r), so memory stands in", self._folder, error)
        self._warned = True


def shared_cache() -> Cache:
    # Keyed by process too, because an open SQLite database must not cross a fork.
    return _open(settings.cache_folder(), settings.cache_megabytes(), os.getpid())


@lru_cache(maxsize=1)
def _open(folder: Path, megabytes: int, _process: int) -> Cache:
    return Cache(folder, megabytes)
