"""A second name for `bethedge`. A wheel installs this folder as the top-level `model`."""

from bethedge import *  # noqa: F403
from bethedge import __all__ as __all__
from bethedge._imports import share_submodules

share_submodules()
