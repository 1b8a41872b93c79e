"""Opens the queue that the settings ask for."""

from . import settings
from .local_queue import LocalQueue
from .queue import Queue


def open_queue() -> Queue:
    if url := settings.redis_url():
        try:
            from .redis_queue import RedisQueue
        except ImportError as error:
            raise settings.SettingError(
                "BETHEDGE_REDIS_URL needs the redis extra: pip install '.[redis]'"
            ) from error
        return RedisQueue(url)
    return LocalQueue()
