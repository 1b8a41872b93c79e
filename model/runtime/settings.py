"""The BETHEDGE_* environment variables. docs/hosting.md lists them all."""

import os
import re
from pathlib import Path

import platformdirs
import psutil


class SettingError(ValueError):
    """An environment variable that cannot be used."""


def text(name: str, default: str = "") -> str:
    return os.environ.get(f"BETHEDGE_{name}", "").strip() or default


def whole(name: str, default: int, low: int, high: int) -> int:
    given = text(name, str(default))
    if not (given.isascii() and given.isdigit() and len(given) < 12 and low <= int(given) <= high):
        raise SettingError(
            f"BETHEDGE_{name} must be a whole number from {low} to {high}, not {given!r}"
        )
    return int(given)


def cache_folder() -> Path:
    return Path(text("CACHE_DIR") or platformdirs.user_cache_dir("bethedge")).expanduser()


def cache_megabytes() -> int:
    return whole("CACHE_MB", 256, 1, 1_000_000)


def memory_megabytes() -> int:
    """For all running jobs together, beyond what the idle processes take."""
    return whole("MEMORY_MB", psutil.virtual_memory().total >> 21, 1, 100_000_000)


def job_seconds() -> int:
    return whole("JOB_SECONDS", 300, 1, 86_400)


def workers() -> int:
    # A container often reports its host's cores, hence the cap on the default.
    return whole("WORKERS", min(os.cpu_count() or 1, 4), 1, 256)


def quick_workers() -> int:
    """Besides those, and only for small, urgent jobs."""
    return workers() // 4 + 1


def queue_size() -> int:
    return whole("QUEUE_SIZE", 200, 1, 100_000)


def redis_url() -> str:
    url = text("REDIS_URL")
    if url and not url.startswith(("redis://", "rediss://")):
        raise SettingError("BETHEDGE_REDIS_URL must begin with redis:// or rediss://")
    return url


def path_prefix() -> str:
    """With a slash at each end."""
    inner = text("PATH_PREFIX").strip("/")
    if not re.fullmatch(r"[\w./~-]*", inner, re.ASCII):
        raise SettingError("BETHEDGE_PATH_PREFIX must be a plain path, such as /ecology/bethedge")
    return f"/{inner}/" if inner else "/"


def page_capacity() -> int:
    return whole("MAX_CAPACITY", 300, 100, 1_000)


def warms_up() -> bool:
    return bool(whole("WARM_UP", 1, 0, 1))


def log_level() -> str:
    level = text("LOG_LEVEL", "WARNING").upper()
    if level not in ("INFO", "WARNING", "ERROR"):
        raise SettingError("BETHEDGE_LOG_LEVEL must be INFO, WARNING or ERROR")
    return level


def check_all() -> None:
    """So that a bad setting stops the start, rather than some later request."""
    for read in cache_megabytes, memory_megabytes, job_seconds, workers, queue_size, redis_url:
        read()
