"""What each sentence on the page claims, as a check against something independent of the page.

A new sentence needs a claim in one of these modules, or the walk fails when it meets it.
"""

import importlib
import pkgutil

import pytest

_MODULES = [f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__)]
pytest.register_assert_rewrite(*_MODULES)
for _name in _MODULES:
    importlib.import_module(_name)
