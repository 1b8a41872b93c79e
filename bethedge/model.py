"""In a checkout, stands for the top-level `model` folder. A wheel has that folder here instead."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from model import *  # noqa: F403
    from model import __all__ as __all__
    from model import __version__ as __version__
else:
    from bethedge._imports import import_ours

    import_ours(__name__)
