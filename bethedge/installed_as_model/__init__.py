"""A second name for `bethedge.model`. A wheel installs this folder as the top-level `model`."""

import sys

import bethedge.model
from bethedge import *  # noqa: F403 (for type checkers)
from bethedge import __all__ as __all__
from bethedge._imports import share_submodules

share_submodules()
sys.modules[__name__] = bethedge.model
