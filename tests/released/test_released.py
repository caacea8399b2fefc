"""A program written against the release keeps working, and gets the same numbers."""

import json
import pkgutil
import subprocess
import sys

import numpy as np
import pytest
from record import CASES, HERE, parameters, results

import cbslot_core as cb

NAMES = [line.split() for line in (HERE / "names.txt").read_text().splitlines()]
# Left out, the method is still "two-basis" for every array that the release could describe.
NEW_DEFAULTS = {"method=None": "method='two-basis'"}


@pytest.mark.filterwarnings("error")
def test_every_released_name_takes_its_released_arguments():
    for name, *released in NAMES:
        now = [p.replace(" ", "") for p in parameters(pkgutil.resolve_name(name))]
        now = [NEW_DEFAULTS.get(p, p) if name.endswith((":solve", ":Design")) else p for p in now]
        kept, added = now[: len(released)], now[len(released) :]
        for old, new in zip(released, kept, strict=True):
            assert old in (new, new.partition("=")[0]), name
        assert all("=" in p for p in added), name


def test_released_modules_import_in_every_way_without_a_warning():
    program = (
        "from cbslot_core.kernels import *; cavity_kernel, half_space_kernel, ZETA0\n"
        "import cbslot_core.path, cbslot_core as cb; cb.path.gauss, cb.fill.Band, cb.limits\n"
        "from cbslot_core import toeplitz; assert toeplitz is cb.spectral.toeplitz\n"
        "from cbslot_core.converged import eliminate\n"
        "from cbslot_core import *; solve, cases\n"
        "assert not hasattr(cb, 'nothing') and not hasattr(cb.converged, 'nothing')"
    )
    assert subprocess.run([sys.executable, "-W", "error", "-c", program]).returncode == 0


@pytest.mark.parametrize("name", CASES)
def test_results_agree_with_the_released_ones_to_rounding(name):
    recorded = np.array(json.loads((HERE / "results.json").read_text())[name]).view(complex)
    np.testing.assert_allclose(results(name).ravel(), recorded, rtol=1e-8)


def test_a_star_import_brings_every_released_function_and_class():
    for module, _, name in (line[0].partition(":") for line in NAMES):
        if (
            "." not in name
            and not name.isupper()
            and callable(pkgutil.resolve_name(f"{module}:{name}"))
        ):
            exec(f"from {module} import *", brought := {})
            assert name in brought, (module, name)


def test_a_pattern_in_no_direction_is_empty():
    assert cb.solve(cb.cases.BASE_SLOT, 1e10).drive([1]).gain([], 0).shape == (1, 0)


def test_the_sources_spectra_take_a_plain_number():
    currents = cb.auxiliary.sources(cb.cases.BASE_SLOT, 200.0)
    np.testing.assert_allclose(currents.spectra(0.0), [1, 2 - 4 / np.pi])
