"""The totals of rows, kept in one SQLite file for later runs.

Trouble with the file never ends a run or changes a result: the user is told, and what is missing
is simulated.
"""

import contextlib
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from planner.language import Text
from planner.reliability.runs.batch import Lane, Row
from planner.reliability.runs.keys import lane_keys
from planner.reliability.runs.packing import pack, unpack

FILE_NAME = "checkpoints.db"
MOST_BYTES = 100_000_000
_LEAST_SECONDS_BETWEEN_SAVES = 2.0
_SHARE_OF_TIME_SAVING = 0.02
_SIGNATURE, _SIGNATURE_AT = b"plnr", 68  # SQLite's application id, and its place in the file
_SCHEMA = f"""
    PRAGMA trusted_schema = OFF;
    PRAGMA auto_vacuum = FULL;
    BEGIN IMMEDIATE;
    PRAGMA application_id = {int.from_bytes(_SIGNATURE)};
    CREATE TABLE IF NOT EXISTS totals (key, years, lasting, packed, PRIMARY KEY (key, years));
    CREATE TABLE IF NOT EXISTS uses (key PRIMARY KEY, time);
    COMMIT;
"""
_LEAST_NEEDED_FIRST = """
    SELECT key, years, length(packed) FROM totals LEFT JOIN uses USING (key)
    WHERE time IS NOT ? OR years < (SELECT max(years) FROM totals AS own WHERE own.key = totals.key)
    ORDER BY time, years
"""


class Shelf:
    """The checkpoints as one simulation sees them, by lane. This one keeps nothing."""

    def latest(self, lane: int, among: Sequence[int]) -> Row | None:
        """The total after the most of these years that there is one for."""
        return None

    def reused(self, lane: int, years: int) -> None:
        """Count these years as taken from the shelf."""

    def keep(self, lane: int, total: Row, new_years: int, *, lasting: bool) -> None:
        """A total that is not `lasting` gives way to the next such."""

    def close(self) -> None:
        """Save what is still waiting."""


NO_SHELF = Shelf()


class Checkpoints:
    """The file is not touched before the first simulation."""

    def __init__(self, folder: Path, tell: Callable[[Text], None]) -> None:
        self.path, self.tell = folder / FILE_NAME, tell
        self.reused_years = self.simulated_years = 0  # summed over the cells
        self.cells = self.new_cells = 0
        self._database: sqlite3.Connection | None = None
        self._given_up = self._found_damage = False
        self._waiting: dict[tuple[str, int | None], Row] = {}  # by key, and years if lasting
        self._keys: set[str] = set()
        self._created: list[Path] = []  # the file, then its folders
        self._started, self._due = time.time(), 0.0

    def shelf(self, lanes: Sequence[Lane]) -> Shelf:
        return _OwnShelf(self, lanes)

    def close(self) -> None:
        if self._database:
            self._database.close()
        if self.reused_years:
            share = self.reused_years / (self.reused_years + self.simulated_years)
            self.tell(
                Text(
                    'Reused {pct} % of the simulated years from "{path}". Cells simulated from '
                    "the start: {new:,} of {cells:,}.",
                    pct=int(100 * share),
                    path=str(self.path),
                    new=self.new_cells,
                    cells=self.cells,
                )
            )

    def withdraw(self) -> None:
        """Remove the file and its folders, if this run created them."""
        if self._database:
            self._database.close()
        with contextlib.suppress(OSError):
            for path in self._created:
                path.rmdir() if path.is_dir() else path.unlink()

    def years_kept(self, key: str) -> set[int]:
        self._keys.add(key)
        found = self._ask("SELECT years FROM totals WHERE key = ?", key)
        return {years for (years,) in found}

    def load(self, key: str, years: int) -> Row | None:
        found = self._ask("SELECT packed FROM totals WHERE key = ? AND years = ?", key, years)
        row = unpack(found[0][0], key, years) if found else None
        if found and not row:
            self._tell_of_damage()
        return row

    def keep(self, key: str, total: Row, *, lasting: bool) -> None:
        self._waiting[key, total.years if lasting else None] = total
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        """All that is waiting, or none of it."""
        started = time.monotonic()
        with self._guarded():
            if database := self._opened():
                with database:
                    self._write(database)
                    self._trim(database)
        self._waiting.clear()
        self._keys.clear()
        pause_s = (time.monotonic() - started) / _SHARE_OF_TIME_SAVING
        self._due = time.monotonic() + max(pause_s, _LEAST_SECONDS_BETWEEN_SAVES)

    def _write(self, database: sqlite3.Connection) -> None:
        used = self._keys.union(key for key, _ in self._waiting)
        database.executemany("REPLACE INTO uses VALUES (?, ?)", ((k, self._started) for k in used))
        for (key, lasting), total in self._waiting.items():
            if not lasting:
                passed = "DELETE FROM totals WHERE key = ? AND years < ? AND NOT lasting"
                database.execute(passed, (key, total.years))
            entry = key, total.years, bool(lasting), pack(total, key)
            database.execute("REPLACE INTO totals VALUES (?, ?, ?, ?)", entry)

    def _trim(self, database: sqlite3.Connection) -> None:
        """Older runs go first, then this run's early marks, which are the quickest to redo."""
        (size,) = database.execute("SELECT total(length(packed)) FROM totals").fetchone()
        if size <= MOST_BYTES:
            return
        for key, years, freed in database.execute(_LEAST_NEEDED_FIRST, [self._started]).fetchall():
            if size > MOST_BYTES:
                database.execute("DELETE FROM totals WHERE key = ? AND years = ?", (key, years))
                size -= freed
        database.execute("DELETE FROM uses WHERE key NOT IN (SELECT key FROM totals)")

    def _ask(self, query: str, *values: object) -> list[tuple]:
        with self._guarded():
            if database := self._opened():
                return database.execute(query, values).fetchall()
        return []

    def _opened(self) -> sqlite3.Connection | None:
        if self._database or self._given_up:
            return self._database
        if self._is_foreign():
            self._give_up(Text("it is not a file of checkpoints, and is left as it is"))
            return None
        self._created += [path for path in (self.path, *self.path.parents) if not path.exists()]
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self._database = sqlite3.connect(self.path, timeout=30)
        self._database.executescript(_SCHEMA)
        return self._database

    def _is_foreign(self) -> bool:
        with contextlib.suppress(FileNotFoundError), self.path.open("rb") as file:
            head = file.read(_SIGNATURE_AT + len(_SIGNATURE))
            return bool(head) and head[_SIGNATURE_AT:] != _SIGNATURE
        return False

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        """A damaged file is begun anew, once. Other trouble, such as a full disk, ends its use."""
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            if self._database:
                self._database.close()
                self._database = None
            if type(error) is sqlite3.DatabaseError and not self._found_damage:
                self._tell_of_damage()
                with self._guarded():
                    self.path.unlink()
            else:
                self._give_up(getattr(error, "strerror", None) or str(error))

    def _tell_of_damage(self) -> None:
        if not self._found_damage:
            self._found_damage = True
            said = Text('"{path}" is damaged. What it lacks is simulated.', path=str(self.path))
            self.tell(said)

    def _give_up(self, reason: Text | str) -> None:
        self._given_up = True
        self.tell(
            Text(
                'This run goes on without checkpoints, as "{path}" cannot be used: {reason}. '
                "Delete it, or choose another folder for them.",
                path=str(self.path),
                reason=reason,
            )
        )


class _OwnShelf(Shelf):
    def __init__(self, file: Checkpoints, lanes: Sequence[Lane]) -> None:
        self.file, self.keys = file, lane_keys(lanes)
        self.cells = [len(lane.subjects) for lane in lanes]
        self.kept = [file.years_kept(key) for key in self.keys]
        self.new = set(range(len(lanes)))

    def latest(self, lane: int, among: Sequence[int]) -> Row | None:
        held = sorted(self.kept[lane].intersection(among), reverse=True)
        return next(filter(None, (self.file.load(self.keys[lane], years) for years in held)), None)

    def reused(self, lane: int, years: int) -> None:
        self.new.discard(lane)
        self.file.reused_years += years * self.cells[lane]

    def keep(self, lane: int, total: Row, new_years: int, *, lasting: bool) -> None:
        self.file.simulated_years += new_years * self.cells[lane]
        self.file.keep(self.keys[lane], total, lasting=lasting)

    def close(self) -> None:
        self.file.cells += sum(self.cells)
        self.file.new_cells += sum(self.cells[lane] for lane in self.new)
        self.file.save()
