"""Replace earlier results all together or not at all, and lose nothing that is not replaced."""

import hashlib
import json
import os
import shutil
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from uuid import uuid4

from ..geometry.checks import InputError

LOCK = ".cbslot-lock"
PATIENCE = 60.0  # seconds to wait for another run, which holds the lock only to move its files in
TRIES = 50  # to make the folder, while other runs take it away as empty
SOURCES = "/sources"  # the record's one entry that is not a file, under a name that none can have


def _scratch(folder: Path) -> Path:
    # Not tempfile's: its private permissions would stay with files that are moved out.
    return folder / f".cbslot-{uuid4().hex[:12]}"


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _same_file(one: Path, other: Path) -> bool:
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):
        return False


def replace_file(path: Path, data: bytes) -> None:
    """Write a file so that a failure leaves the one before it whole."""
    target = path.resolve()
    draft = _scratch(target.parent)
    try:
        draft.write_bytes(data)
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


@dataclass
class _Plan:
    """What becomes of the files that are there already."""

    sources: list[str]  # whose results the folder will hold
    kept: dict[str, str] = field(default_factory=dict)  # still true, with their checksums
    aside: list[str] = field(default_factory=list)
    reason: str = ""


class ResultFolder:
    """One design's results in a folder that may hold other things.

    A hidden record names the design's file, and lists the checksums of the files written. A file
    that still matches it may be replaced; any other belongs to the user. An earlier result that is
    not written again stays if the design is unchanged, and is set aside in a subfolder if not.

    Parameters
    ----------
    path : the folder. It need not exist.
    stem : the design's name, which keeps its record apart from those of other designs.
    names : the files about to be written.
    force : set aside files of those names if they are the user's or another design's.
    source : the design's file. Without it, any earlier results under ``stem`` count as its own.
    unchanged : says whether a copy of the earlier design, ``STEM_solved.toml``, is this design.

    Attributes
    ----------
    notes : sentences on what was kept or set aside, once the new files are in.

    Raises
    ------
    InputError : at once, if the folder cannot be written, or if a user's file or another design's
        results are in the way.
    """

    def __init__(
        self,
        path: Path,
        stem: str,
        names: Sequence[str],
        force: bool = False,
        *,
        source: Path | None = None,
        unchanged: Callable[[Path], bool] = lambda _: False,
    ) -> None:
        self.path, self.stem, self.names, self.force = path, stem, names, force
        self.source, self.unchanged = source and source.resolve(), unchanged
        self.record, self.solved = f".{stem}.cbslot.json", f"{stem}_solved.toml"
        self.notes: list[str] = []
        with self._workplace(), self._locked():
            self._plan()

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """Give a place to write the files, and move them in if the block ends well."""
        with self._workplace() as draft:
            yield draft
            digests = {name: _digest(draft / name) for name in self.names}
            with self._locked():
                plan = self._plan()  # anew, for the folder may have changed during the solve
                record = plan.kept | digests | {SOURCES: plan.sources}
                (draft / self.record).write_text(json.dumps(record, indent=1), "ascii")
                free = (self.path / f"{self.stem}_earlier_{n}" for n in count(1))
                shelf = next(place for place in free if not os.path.lexists(place))
                self._swap(draft, plan.aside, shelf)
        if plan.kept:
            self.notes.append(f"Kept {_listed(plan.kept)} from an earlier run of the same design.")
        if plan.aside:
            self.notes.append(f"Set aside {_listed(plan.aside)} in {shelf}: {plan.reason}.")

    @contextmanager
    def _workplace(self) -> Iterator[Path]:
        draft, made = _scratch(self.path), []
        try:
            made = [p for p in (self.path, *self.path.parents) if not p.exists()]
            if self.path.is_file():
                raise InputError(f"{self.path} is a file; give a folder for the results")
            for _ in range(TRIES):
                with suppress(FileNotFoundError, FileExistsError):
                    draft.mkdir(parents=True)
                    break
            else:
                draft.mkdir(parents=True)
            yield draft
        except OSError as error:
            raise InputError(f"cannot write to {self.path}: {error.strerror or error}") from None
        finally:
            shutil.rmtree(draft, ignore_errors=True)
            for folder in made:  # only those still empty go
                with suppress(OSError):
                    folder.rmdir()

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Take turns with other runs. Only one can make a folder, even on a network's disk."""
        lock, due = self.path / LOCK, time.monotonic() + PATIENCE
        while True:
            with suppress(FileExistsError):
                lock.mkdir()
                break
            if time.monotonic() > due:
                raise InputError(f"another run is writing to {self.path}; if not, delete {lock}")
            time.sleep(0.02)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.rmdir()

    def _among(self, name: str, names: Iterable[str]) -> bool:
        """Whether a name is one of ``names`` on this disk, which may ignore letter case."""

        def plain(text: str) -> str:
            return unicodedata.normalize("NFC", text).casefold()

        return any(
            other == name
            or (plain(other) == plain(name) and _same_file(self.path / other, self.path / name))
            for other in names
        )

    def _recorded(self) -> tuple[dict[str, str], list[str]]:
        """The record's checksums by name, and the paths that it gives for the design's file."""
        try:
            record = dict(json.loads((self.path / self.record).read_bytes()))
            sources = [text for text in record.get(SOURCES, []) if isinstance(text, str)]
        except (FileNotFoundError, ValueError, TypeError):
            return {}, []
        return {
            k: v for k, v in record.items() if isinstance(k, str) and Path(k).name == k
        }, sources

    def _own_sources(self) -> list[str]:
        """The design's path from the root, and from the folder in case the two move together."""
        paths = [str(self.source)] if self.source else []
        with suppress(ValueError):  # no path leads from one of Windows' drives to another
            paths += [os.path.relpath(path, self.path.resolve()) for path in paths]
        return paths

    def _plan(self) -> _Plan:
        digests, sources = self._recorded()
        present = [name for name in digests if (self.path / name).is_file()]
        intact = {n: digests[n] for n in present if _digest(self.path / n) == digests[n]}
        left = {name: intact[name] for name in intact if not self._among(name, self.names)}
        owners = [(self.path / text).resolve() for text in sources]
        ours = [self.source is None or _same_file(owner, self.source) for owner in owners]
        rival = next((owner for owner in owners if os.path.isfile(owner) and not any(ours)), None)

        plan = _Plan(self._own_sources())
        if self._among(self.solved, intact) and self.unchanged(self.path / self.solved):
            plan = _Plan(sources if rival else plan.sources, kept=left)  # a copy claims nothing
        elif self.source is None or ours[:1] == [True]:
            plan.aside, plan.reason = list(left), "the design has changed"
        elif rival and intact and not self.force:
            raise InputError(
                f"{self.path} holds the results of {rival}, another design of the same name; "
                "choose another --out, rename this file, or set them aside with --force"
            )
        else:  # if the record names no file that is still there, an edit looks like a rival
            plan.aside = list(intact)
            plan.reason = f"the results of {rival}" if rival else "the results of an earlier design"

        for name in self.names:
            path = self.path / name
            if path.is_dir():
                raise InputError(f"{path} is a folder, where a result should go; move it")
            if os.path.lexists(path) and not self._among(name, intact):
                cause = "was not written by cbslot"
                if self._among(name, digests):
                    cause = "has been edited"
                if not self.force:
                    raise InputError(
                        f"{path} {cause}; move it, choose another --out, or set it aside with "
                        "--force"
                    )
                plan.aside.append(name)
                plan.reason = plan.reason or "--force took the place"
        if plan.aside and not plan.kept and not self._among(self.solved, plan.aside):
            # The design goes with its results, so that they can be told for what they are.
            stale = any(name in intact for name in plan.aside)
            plan.aside += [name for name in intact if stale and self._among(name, [self.solved])]
        return plan

    def _swap(self, draft: Path, aside: list[str], shelf: Path) -> None:
        new, replaced = [*self.names, self.record], _scratch(self.path)
        moves = [(self.path / name, shelf / name) for name in aside]
        moves += [
            (self.path / name, replaced / name)
            for name in new
            if os.path.lexists(self.path / name) and not self._among(name, aside)
        ]
        moves += [(draft / name, self.path / name) for name in new]
        begun = []
        try:
            for place in [replaced, shelf][: 1 + bool(aside)]:
                place.mkdir()
            for origin, target in moves:
                begun.append((origin, target))
                try:
                    os.replace(origin, target)
                except PermissionError:  # as on Windows, while a spreadsheet has the file open
                    raise InputError(
                        f"cannot replace {self.path / origin.name}; close it in any other program "
                        "and run again"
                    ) from None
        except BaseException:  # an interrupt too
            for origin, target in reversed(begun):
                if not os.path.lexists(origin) and os.path.lexists(target):
                    os.replace(target, origin)
            for place in (replaced, shelf):
                with suppress(OSError):
                    place.rmdir()
            raise
        try:
            shutil.rmtree(replaced, ignore_errors=True)
        finally:  # once more, if that was interrupted
            shutil.rmtree(replaced, ignore_errors=True)


def _listed(names: Iterable[str]) -> str:
    first, *others = names
    if len(others) > 1:
        return f"{first} and {len(others)} more files"
    return " and ".join([first, *others])
