"""`help()` can teach from every public name."""

import doctest
import inspect
import re

import pytest

import bethedge

PUBLIC = {name: getattr(bethedge, name) for name in bethedge.__all__}
FUNCTIONS = [name for name, each in PUBLIC.items() if inspect.isfunction(each)]
DOCSTRINGS = {name: each.__doc__ or "" for name, each in {"bethedge": bethedge, **PUBLIC}.items()}


@pytest.mark.parametrize("name", DOCSTRINGS)
def test_a_docstring_has_more_than_one_line_and_its_example_is_true(name):
    assert len(DOCSTRINGS[name].strip().splitlines()) > 1
    example = doctest.DocTestParser().get_doctest(DOCSTRINGS[name], dict(PUBLIC), name, None, 0)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_each_argument_and_has_an_example(name):
    prose, prompt, _ = DOCSTRINGS[name].partition(">>>")
    assert prompt
    assert set(inspect.signature(PUBLIC[name]).parameters) <= set(re.findall(r"\w+", prose))
