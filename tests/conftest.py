"""Fixtures that several test files share."""

import warnings
from functools import cache

import numpy as np
import pytest
from samples import LONG, THREE

import cbslot_core as cb
from cbslot_core.files.summary import analyse


@pytest.fixture(scope="session")
def sweep():
    """Solve over the paper's band, once for each set of arguments, without warnings."""

    @cache
    def solve(array, method, **options):
        with warnings.catch_warnings(action="ignore", category=cb.ModelWarning):
            return cb.solve(array, cb.cases.F0 * np.linspace(0.5, 2, 151), method, **options)

    return solve


@pytest.fixture(scope="session")
def three():
    return analyse(THREE)


@pytest.fixture(scope="session")
def long():
    return analyse(LONG)
