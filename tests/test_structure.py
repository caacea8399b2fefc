"""The core's imports point one way, and importing it stays light."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

CORE = Path(__file__).parents[1] / "cbslot_core"
# Each module may import only those before it.
ORDER = """
    checks geometry cases limits
    path spectra across kernels shapes rules fill
    aperture ports toeplitz auxiliary truncation converged two_basis
    radiation doubts solution progress solver
""".split()  # noqa: SIM905
FRONT_ENDS = {"__init__", "__main__", "cli"}


def test_every_module_has_its_place():
    assert {path.stem for path in CORE.glob("*.py")} == {*ORDER, *FRONT_ENDS}


@pytest.mark.parametrize("name", ORDER)
def test_imports_point_one_way(name):
    imported = set()
    for node in ast.walk(ast.parse((CORE / f"{name}.py").read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            imported |= {node.module} if node.module else {alias.name for alias in node.names}
    assert imported <= set(ORDER[: ORDER.index(name)])


def test_importing_and_solving_load_no_front_end_library():
    program = (
        "import sys, cbslot_core as cb; cb.solve(cb.cases.BASE_SLOT, 1e10);"
        "print(*{name.split('.')[0] for name in sys.modules})"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "scipy" in loaded
    assert not loaded & {"matplotlib", "ipywidgets", "skrf", "tqdm", "pandas", "dask", "IPython"}
