"""A design: an array with its sweep, its drive and its outputs, and the file that stores it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, fields, replace
from math import pi
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import SlotArray, limits
from ..geometry.checks import Complexes, InputError, Reals, choice, counted, number, positive
from ..results.endless import Endless
from ..results.ports import scan_amplitudes
from ..results.solution import Driven, Solution, describe
from ..solver import TOLERANCE, TOLERANCES, choose_model, default_method, solve, solve_endless
from . import schema, syntax
from .decoding import read_text
from .element import array_tables, build_array, in_the_files_terms
from .folder import replace_file
from .places import located
from .scans import Scans, span
from .settings import checked_drive, checked_element, checked_output, steering_options
from .text import fold, shown

EXAMPLES = {
    path.stem: path for path in sorted((Path(__file__).parents[1] / "designs").glob("*.toml"))
}


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """All that a design file holds, in SI units and radians.

    It checks itself when it is made, also by ``dataclasses.replace``.

    Parameters
    ----------
    array : the geometry.
    frequencies : Hz. They are stored in increasing order, each once.
    method, transverse, tolerance : as for :func:`cbslot_core.solve`. A method that is left out
        is set to the array's default, or to "converged" where the other options need it.
    endless : makes the array endless, with the scans over which it is swept. ``array`` is then one
        element with its pitches, and the drive is that of one element.
    amplitudes : the Norton sources' peak currents, one a port, A; 1 each by default. Complex values
        are stored as magnitudes and ``phases``.
    phases : one a port.
    scan_angle, scan_plane : the beam's θ and φ; by default it leans towards +y.
    taper, side_lobes, phased_at : as for :func:`cbslot_core.scan_amplitudes`. The taper multiplies
        ``amplitudes``.
    load : the sources' impedance, real or complex; one value or one a port, Ω.
    reference_impedance : of the S-parameters that are written, Ω.
    match_level : the active reflection that bounds the matched band, dB.
    pattern_frequency : where the pattern is reported, Hz; see :attr:`spot_frequency`.
    pattern_planes : the φ of each cut in the pattern's table.
    reference_frequency : f0, Hz.
    title : heads the summary, the plots and the Touchstone file.
    """

    array: SlotArray
    frequencies: Reals
    method: str = None  # type: ignore[assignment]
    _: KW_ONLY
    transverse: str | None = None
    tolerance: float = TOLERANCE
    amplitudes: ArrayLike | None = None
    phases: ArrayLike | None = None
    scan_angle: float | None = None
    load: ArrayLike = 50.0
    reference_impedance: float = 50.0
    match_level: float = -10.0
    pattern_frequency: float | None = None
    pattern_planes: tuple[float, ...] = (0.0, pi / 2)
    reference_frequency: float | None = None
    title: str = ""
    scan_plane: float | None = None
    taper: str | None = None
    side_lobes: float | None = None
    phased_at: float | None = None
    endless: Scans | None = None

    def __post_init__(self) -> None:
        # The method's own limit waits for the solve, which may be given another method.
        frequencies = np.unique(limits.check(self.array, self.frequencies))
        frequencies.flags.writeable = False
        store = vars(self).update
        if self.method is None:
            general = self.endless or self.transverse == "full"
            store(method="converged" if general else default_method(self.array))
        choice("method", self.method, limits.METHODS)
        choose_model(self.array, "converged", self.transverse)
        store(frequencies=frequencies, tolerance=number("tolerance", self.tolerance, *TOLERANCES))
        if self.endless is not None:
            store(array=checked_element(self, self.endless))
        store(checked_drive(self) | checked_output(self))

    def check_method(self) -> None:
        """Refuse a method that cannot solve this design."""
        if self.endless and self.method != "converged":
            raise InputError(f"method {self.method!r} has no endless array; use 'converged'")
        limits.check(self.array, self.frequencies, self.method)
        choose_model(self.array, self.method, self.transverse)

    @property
    def spot_frequency(self) -> float:
        """Where the pattern and the summary's impedances are reported, Hz.

        It is ``pattern_frequency``, or else f0 if the sweep spans it, or else the middle point.
        """
        f0, sweep = self.reference_frequency, self.frequencies
        default = f0 if f0 and sweep[0] <= f0 <= sweep[-1] else float(sweep[(sweep.size - 1) // 2])
        return self.pattern_frequency or default

    def solve(self, frequencies: ArrayLike | None = None, **options: Any) -> Solution:
        """Solve the sweep, or other frequencies. ``options`` go to :func:`cbslot_core.solve`."""
        if self.endless:
            raise InputError("this design's array is endless; call its solve_endless()")
        own = {name: getattr(self, name) for name in ("method", "transverse", "tolerance")}
        frequencies = self.frequencies if frequencies is None else frequencies
        return solve(self.array, frequencies, **(own | options))

    def solve_endless(self, frequencies: ArrayLike | None = None, **options: Any) -> Endless:
        """Solve the element in an endless array, with results of shape (F, planes, angles, ...).

        ``options`` go to :func:`cbslot_core.solve_endless`, and may give other scans.
        """
        scans = self.endless or Scans()
        own: dict[str, Any] = {"theta": scans.angles, "phi": np.c_[list(scans.planes)]}
        own |= {"transverse": self.transverse, "tolerance": self.tolerance}
        frequencies = self.frequencies if frequencies is None else frequencies
        return solve_endless(self.array, frequencies, **(own | options))

    @property
    def scan(self) -> tuple[float, float]:
        """The θ and φ to which the drive steers, rad."""
        return self.scan_angle or 0.0, pi / 2 if self.scan_plane is None else self.scan_plane

    @property
    def weights(self) -> Complexes:
        """The amplitudes with their phases, before any steering or taper, (P,), A."""
        sizes = np.ones(self.array.ports) if self.amplitudes is None else self.amplitudes
        phases = 0.0 if self.phases is None else self.phases
        return np.asarray(sizes, float) * np.exp(1j * np.asarray(phases, float))

    def sources(self, frequencies: ArrayLike) -> Complexes:
        """The sources' complex currents at some frequencies, with shape (F, P), A."""
        steering = scan_amplitudes(self.array, frequencies, *self.scan, **steering_options(self))
        return steering * self.weights

    def drive(self, solution: Solution) -> Driven:
        """Connect the design's sources and loads to a solution."""
        return solution.drive(self.sources(solution.frequencies), self.load)

    def to_toml(self) -> str:
        """The text of a design file that loads as exactly this design."""
        own = {field.name: getattr(self, field.name) for field in fields(self)}
        own["title"] = self.title or None
        return schema.write(
            dict.fromkeys((schema.TOP, "drive", "output"), own)
            | array_tables(self.array)
            | {
                "sweep": span(self.frequencies) or {"frequencies": self.frequencies.tolist()},
                "endless": self.endless and self.endless.table(),
            }
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Design):
            return NotImplemented
        # Equal cavities may have different vias, which the layout and the warnings show.
        ours, theirs = (one.array.cavity and one.array.cavity.vias for one in (self, other))
        same = (np.array_equal(value, vars(other)[name]) for name, value in vars(self).items())
        return ours == theirs and all(same)

    def __repr__(self) -> str:
        title = f" {shown(self.title)}" * bool(self.title)
        ports = counted(self.array.ports, "port")
        ports = f"endless, {ports} an element" if self.endless else ports
        return f"<Design{title}: {ports}, {describe(self.frequencies)}, {self.method} method>"


def load_design(path: str | PathLike[str], encoding: str | None = None) -> Design:
    """Read a design file.

    Parameters
    ----------
    encoding : the file's code page, such as "cp1250". Only a title that is not in Unicode needs it.

    Raises
    ------
    InputError : naming the file, the line, the key and the cause.

    Warns
    -----
    UnicodeWarning : if the title's letters depend on a code page that had to be guessed.
    """
    return read_design(path, encoding)[0]


def read_design(
    path: str | PathLike[str], encoding: str | None = None, method: str | None = None
) -> tuple[Design, dict[str, Any]]:
    """As :func:`load_design`, and also the file's keys and values as they were typed.

    With a ``method``, which replaces the file's unless it is "", the design must suit its method.
    """
    with _naming(path):
        text, guess = read_text(Path(path), encoding)
    with _naming(path, text):
        design = build(document := syntax.parse(text))
    if method is not None:
        with _naming(path, "" if method else text):
            (design := replace(design, method=method or design.method)).check_method()
    if guess and not design.title.isascii():
        warnings.warn(
            f"{path} is not UTF-8, so its title was read as {guess}: {shown(design.title)}. "
            "If that is wrong, save the file as UTF-8 or name its encoding.",
            UnicodeWarning,
            stacklevel=3,
        )
    return design, document


@contextmanager
def _naming(path: str | PathLike[str], text: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {located(in_the_files_terms(str(error)), text)}") from None


def save_design(design: Design, path: str | PathLike[str]) -> None:
    """Write a design file in UTF-8. A file already there is replaced once the new one is whole."""
    if not isinstance(design, Design):
        raise InputError(f"design is a {type(design).__name__}; give a Design(array, frequencies)")
    replace_file(Path(path), design.to_toml().encode())


def example_path(name: str) -> Path:
    """The file of a design that ships with the package; ``EXAMPLES`` lists them."""
    for known, path in EXAMPLES.items():
        if fold(str(name)) in (fold(known), fold(path.name)):
            return path
    raise InputError(f"there is no example {shown(name)}; choose from {', '.join(EXAMPLES)}")


def example(name: str) -> Design:
    """Load a design that ships with the package, such as "three-doubles" or "77ghz"."""
    return load_design(example_path(name))


def build(document: dict[str, Any]) -> Design:
    """The design that a parsed file describes."""
    tables = schema.read(document)
    array = build_array(tables)
    settings = tables[schema.TOP] | tables.get("drive", {}) | tables.get("output", {})
    if "endless" in tables:
        settings["endless"] = Scans.from_table(tables["endless"])
    return Design(array, _sweep(tables), **settings)


def _sweep(tables: schema.Tables) -> Reals:
    if "frequencies" in tables.get("sweep", {}):
        if len(tables["sweep"]) > 1:
            raise InputError("[sweep] has frequencies beside start, stop or points; keep one form")
        return np.array(tables["sweep"]["frequencies"])
    sweep = schema.require(tables, "sweep", "start", "stop", "points")
    start, stop = (positive(f"sweep.{end}", sweep[end]) for end in ("start", "stop"))
    if stop < start:
        raise InputError(
            f"sweep.stop ({stop / 1e9:g} GHz) is below sweep.start ({start / 1e9:g} GHz); "
            "check their units, or swap them"
        )
    if (sweep["points"] == 1) != (start == stop):
        raise InputError(
            f"sweep.points is {sweep['points']}; give 1 if start equals stop, or else 2 or more"
        )
    return np.linspace(start, stop, sweep["points"])
