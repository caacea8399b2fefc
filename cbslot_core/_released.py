"""The released names of modules that have moved. Each still imports, with all that it held."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: A released module, and the modules that now hold its contents.
MOVED = {
    "across": "spectral.across",
    "aperture": "assembly.aperture",
    "auxiliary": "two_basis.auxiliary",
    "cases": "geometry.cases",
    "checks": "geometry.checks",
    "doubts": "results.doubts assembly.scattering",
    "figures.plots": "plots.report",
    "figures.sketch": "plots.sketch",
    "figures.style": "plots.style",
    "fill": "assembly.fill regions.region regions.half_space",
    "kernels": "regions regions.trough regions.cavity",
    "limits": "geometry.limits",
    "path": "spectral.path",
    "ports": "results.ports assembly.scattering",
    "radiation": "results.radiation",
    "rules": "spectral.rules",
    "shapes": "spectral.shapes spectral.sources spectral.series",
    "solution": "results.solution results.driven",
    "spectra": "spectral.spectra",
    "toeplitz": "spectral.toeplitz",
    "truncation": "two_basis.truncation",
}
#: A released module that became a folder, and the modules that hold what it does not export.
SPLIT = {
    "converged": "converged.method converged.basis assembly.row spectral.shapes",
    "geometry": "geometry.checks",
    "two_basis": "two_basis.method",
}


def lookup(module: str, name: str) -> object:
    """``name`` of the released ``module``, from wherever it now lives."""
    if not name.startswith("_"):
        for home in (MOVED | SPLIT)[module].split():
            if name in (found := vars(import_module(f".{home}", __package__))):
                return found[name]
    raise AttributeError(f"module '{__package__}.{module}' has no attribute {name!r}")


class Finder:
    """Imports a moved module when it is first asked for."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and module in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        names = MOVED[module.__name__.partition(".")[2]].split()
        homes = [import_module(f".{name}", __package__) for name in names]
        if len(homes) == 1:  # the very same module, so that setting one of its constants counts
            sys.modules[module.__name__] = homes[0]
        for home in reversed(homes):
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("_")})
