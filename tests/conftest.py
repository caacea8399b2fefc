"""Fixtures that several test files share."""

import warnings
from functools import cache

import numpy as np
import pytest

import cbslot_core as cb


@pytest.fixture(scope="session")
def sweep():
    """Solve over the paper's band, once for each set of arguments, without warnings."""

    @cache
    def solve(array, method, **options):
        with warnings.catch_warnings(action="ignore", category=cb.ModelWarning):
            return cb.solve(array, cb.cases.F0 * np.linspace(0.5, 2, 151), method, **options)

    return solve
