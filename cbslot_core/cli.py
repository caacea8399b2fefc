"""The ``cbslot`` command: ``init`` writes a design, ``solve`` solves it, ``sweep`` varies it."""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import degrees
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import numpy as np

from . import __version__
from .files import export, scan_report, variants
from .files.analysis import analyse
from .files.design import EXAMPLES, Design, example_path, load_design, read_design
from .files.folder import ResultFolder
from .files.hemisphere import Hemisphere
from .files.scanning import Scanned
from .files.stopping import stopping_tidily
from .files.summary import summarise
from .files.text import fold
from .files.units import quantity, with_units
from .geometry import limits
from .geometry.checks import InputError, Reals
from .progress import track

T = TypeVar("T")
FIRST_EXAMPLE = "single-slot"
REFUSED, MISUSED, INTERRUPTED = 1, 2, 130  # exit codes


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        _say("error", f"{message}; see `{self.prog} --help`")
        sys.exit(MISUSED)


def _parser() -> _Parser:
    parser = _Parser(
        prog="cbslot",
        description="Solve an array of cavity-backed slots from a design file.",
        epilog=f"To start: cbslot init, then cbslot solve {FIRST_EXAMPLE}.toml --out results",
    )
    parser.add_argument("--version", action="version", version=f"cbslot {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="{init,solve,sweep}", required=True)

    about = "write a commented design file to start from; it never overwrites"
    init = commands.add_parser("init", help=about, description=about)
    init.set_defaults(run=_init)
    init.add_argument(
        "example",
        nargs="?",
        default=FIRST_EXAMPLE,
        metavar="EXAMPLE",
        help=f"{', '.join(EXAMPLES)} (default: {FIRST_EXAMPLE})",
    )
    init.add_argument(
        "-o", "--out", type=_path, metavar="FILE", help="where to write (default: EXAMPLE.toml)"
    )

    about = "solve a design file, print a summary, and write Touchstone, tables and plots"
    solve = commands.add_parser("solve", help=about, description=about)
    solve.set_defaults(run=_solve)
    _add_shared(solve)
    solve.add_argument(
        "--no-touchstone", action="store_true", help="leave out the .sNp, large for many ports"
    )
    solve.add_argument(
        "--dxf", action="store_true", help="also write the slots, probes and vias for a layout"
    )
    solve.add_argument(
        "--patterns",
        nargs="*",
        metavar="FREQUENCY",
        help="also write whole patterns, co- and cross-polar, as CSV and HFSS .ffd: at these "
        "frequencies (9GHz 10GHz), at all of the sweep's (all), or with none at the pattern's own",
    )
    solve.add_argument(
        "--pattern-step", metavar="ANGLE", help="their step, as 1deg (default: to suit the lobes)"
    )

    about = "solve a design for several values of one number, and compare them"
    usage = "As in: cbslot sweep a.toml slot.length 19mm 23mm --steps 5 --out results"
    sweep = commands.add_parser("sweep", help=about, description=about, epilog=usage)
    sweep.set_defaults(run=_sweep)
    _add_shared(sweep)
    sweep.add_argument("key", metavar="KEY", help="as slot.length, or probe.2.x in a list")
    sweep.add_argument("values", nargs="+", metavar="VALUE", help="with its unit, as 21mm")
    sweep.add_argument(
        "--steps", type=int, metavar="N", help="take N even values from one VALUE to the other"
    )
    return parser


def _add_shared(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=_path, metavar="FILE", help="the design file")
    add("-o", "--out", type=_path, metavar="DIR", help="folder for the results (default: none)")
    add(
        "--method",
        type=lambda word: fold(word).replace("_", "-"),
        choices=limits.METHODS,
        help="use this method, whatever the file says; two-basis is the paper's, and converged is "
        "more accurate",
    )
    add("--no-plots", action="store_true", help="leave out the plots")
    add("--force", action="store_true", help="set aside any other files that have a result's name")
    add("--encoding", metavar="NAME", help="the file's code page, as cp1250 (default: detect it)")


def _path(text: str) -> Path:
    if not text:  # as from a shell variable that is not set; Path would take it for "."
        raise argparse.ArgumentTypeError("the path is empty")
    return Path(os.path.expanduser(text))  # Windows shells leave ~ as it is


def _init(options: argparse.Namespace) -> None:
    source = example_path(options.example)
    path = options.out or Path(source.name)
    if path.is_dir():
        path /= source.name
    try:
        file = path.open("x", encoding="utf-8")
        try:
            with file:
                file.write(source.read_text("utf-8"))
        except BaseException:  # half a file would block the next try
            path.unlink()
            raise
    except FileExistsError:
        raise InputError(f"{path} exists and is left as it is; name another with --out") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    typed = f'"{path}"' if " " in str(path) else path
    print(f"Wrote {path}. Edit it, then run: cbslot solve {typed} --out results")


def _solve(options: argparse.Namespace) -> None:
    design = read_design(options.file, options.encoding, options.method or "")[0]
    _check_memory(design)
    stem, tables = options.file.stem, scan_report if design.endless else export
    files: dict[str, Callable[[Any, Path], None]] = {}
    files |= tables.writers(design, stem, not options.no_touchstone)
    patterns, grid = _patterns(options, design)
    if grid:
        files |= grid.writers(stem)
    if options.dxf:
        from .files import dxf

        if not options.out:
            raise InputError("the layout is a file, so add --out DIR")
        dxf.check_size(design.array)
        files[f"{stem}.dxf"] = lambda _, path: dxf.write_dxf(design.array, path)
    if options.out and not options.no_plots:
        from .plots import endless, report  # here, so that nothing else waits for Matplotlib

        planar = design.array.rows > 1
        files |= endless.writers(stem) if design.endless else report.writers(stem, grid, planar)
    folder = _folder(options, stem, files, partial(_holds, design))

    run = Scanned(design) if design.endless else analyse(design, patterns)
    summary = scan_report.summarise(run) if isinstance(run, Scanned) else summarise(run)
    closing = _write(folder, files, run, "Touchstone, tables and plots")
    _report(design, run.doubts, f"{summary}\n{closing}")


def _check_memory(design: Design) -> None:
    if not design.endless:  # whose scans are counted as it is read
        limits.check_memory(design.array, design.frequencies, design.method, design.transverse)


def _patterns(options: argparse.Namespace, design: Design) -> tuple[Reals, Hemisphere | None]:
    """The frequencies of ``--patterns``, and the grid for them."""
    if options.patterns is None and options.pattern_step is None:
        return np.empty(0), None
    if design.endless:
        raise InputError("--patterns needs an array with ends; the embedded gain is in _disc.csv")
    if not options.out:
        raise InputError("the patterns are files, so add --out DIR")
    listed, step = [] if options.patterns else [design.spot_frequency], options.pattern_step
    for text in with_units(options.patterns or []):
        if fold(text) == "all":
            listed.extend(design.frequencies)
        else:
            listed.append(quantity("--patterns", text, "frequency", design.reference_frequency))
    try:
        frequencies = limits.check(design.array, np.unique(listed), design.method)
    except InputError as error:
        raise InputError(f"--patterns is out of range: {error}") from None
    step = None if step is None else degrees(quantity("--pattern-step", step, "angle"))
    return frequencies, Hemisphere(design, frequencies, step)


def _sweep(options: argparse.Namespace) -> None:
    design, document = read_design(options.file, options.encoding)
    key, values = variants.Key.named(options.key), with_units(options.values)
    designs = variants.vary(document, key, values, options.steps, options.method)
    for variant in designs.values():
        _check_memory(variant)
    stem = f"{options.file.stem}_sweep_{str(key).replace('.', '_')}"
    design = replace(design, method=next(iter(designs.values())).method)
    record = variants.as_solved(design, key, designs)
    files = variants.writers(key, stem, record)
    if options.out and not options.no_plots:
        from .plots import overlay

        files |= overlay.writers(key, stem)
    folder = _folder(options, stem, files, lambda copy: copy.read_text("utf-8") == record)

    # The bar counts frequencies, so each variant passes it once for each of its own.
    pieces = ([variants.measure(v, one)] * one.frequencies.size for v, one in designs.items())
    total = sum(one.frequencies.size for one in designs.values())
    solved = list(dict.fromkeys(track(pieces, total, None)))
    closing = _write(folder, files, solved, "a table and a plot")
    _report(design, variants.doubts(key, solved), f"{variants.compare(key, solved)}\n{closing}")


def _holds(design: Design, path: Path) -> bool:
    try:
        return load_design(path) == design
    except InputError:  # as when a later release wrote it
        return False


def _folder(
    options: argparse.Namespace, stem: str, names: Iterable[str], unchanged: Callable[[Path], bool]
) -> ResultFolder | None:
    known = {"source": options.file, "unchanged": unchanged}
    return options.out and ResultFolder(options.out, stem, list(names), options.force, **known)


def _write(
    folder: ResultFolder | None, files: Mapping[str, Callable[[T, Path], None]], run: T, what: str
) -> str:
    """Write a run's files, and say what was done."""
    if folder is None:
        return f"No files were written; add --out DIR for {what}."
    with folder.replacing() as draft:
        for name, write in files.items():
            write(run, draft / name)
    wrote = f"Wrote {next(iter(files))} and {len(files) - 1} more files to {folder.path}"
    return "\n".join([wrote, *folder.notes])


def _report(design: Design, doubts: Iterable[str], text: str) -> None:
    for sentence in doubts:
        warnings.warn(sentence, stacklevel=1)
    console = getattr(sys.stdout, "encoding", None) or "utf-8"
    if design.title.encode(console, "ignore").decode(console) != design.title:
        warnings.warn(
            f"The title is shown with escapes, as the console is {console}.", stacklevel=1
        )
    print(text)


def _say(kind: str, message: object) -> None:
    line = "".join(c if c.isprintable() else " " for c in str(message))
    with suppress(OSError):  # the terminal may have gone
        print(f"cbslot: {kind}: {line}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with ``arguments``, by default the process's, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a title that the console lacks
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == ["sweep"]:  # argparse would take -4mm for an option, but not after a space
        words = [re.sub(r"^-(?=[\d.,])", " -", word) for word in words]
    options = _parser().parse_args(words)
    try:
        # Warnings wait until the end, so that a refusal is the only thing on standard error.
        with stopping_tidily(), warnings.catch_warnings(record=True) as caught:
            for category in (UserWarning, UnicodeWarning):
                warnings.simplefilter("always", category)
            warnings.simplefilter("ignore", DeprecationWarning)  # of one library to another
            options.run(options)
            print(end="", flush=True)
    except BrokenPipeError:  # as into `head`; Python would complain again on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        _say("error", error)
        return REFUSED
    except MemoryError:
        _say("error", "out of memory; lower sweep.points, array.count or array.rows")
        return REFUSED
    except KeyboardInterrupt:
        _say("interrupted", "no file is left half written")
        return INTERRUPTED
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        _say("warning", message)
    return 0
