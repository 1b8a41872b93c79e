"""Opens the queue that the settings ask for."""

from importlib.util import find_spec

from . import settings
from .local_queue import LocalQueue
from .queue import Queue


def check_settings() -> None:
    """So that a bad setting stops the start, rather than some later request."""
    settings.check_all()
    if settings.redis_url() and not (find_spec("celery") and find_spec("redis")):
        raise settings.SettingError(
            "BETHEDGE_REDIS_URL needs the redis extra: pip install '.[redis]'"
        )


def open_queue() -> Queue:
    if url := settings.redis_url():
        from .redis_queue import RedisQueue

        return RedisQueue(url)
    return LocalQueue()
