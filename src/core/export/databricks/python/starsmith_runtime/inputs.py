"""One input of a run: its rows, the same for every statement, and what has changed in them since the last run."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from .changes import ChangeReader, Changes, comparable
from .errors import brief, is_gone
from .job import Job
from .ledger import UNVERSIONED, Marks, Pin
from .once import Once
from .plan import PlanInput
from .quoting import literal, quoted
from .stages import Stages
from .versions import Commit, Versions

# Changes that outnumber both of these cost more to follow than the whole table does to read.
MANY_ROWS = 100_000
LARGE_SHARE = 0.3
# To compare two versions of an input pays when the table is this many times its size.
COMPARISON_COST = 4

GAINS = {"insert", "update_postimage"}
LOSSES = {"update_preimage", "delete"}
# The types of change that each view is made from.
TYPES = {
    "changed": GAINS | LOSSES,
    "added": GAINS,
    "arrived": GAINS,
    "removed": LOSSES,
    "corrected": {"update_preimage"},
    "purged": {"delete"},
}


def is_among(types: set[str]) -> str:
    return f"_change_type IN ({', '.join(map(literal, sorted(types)))})"


SIGN = f"if({is_among(GAINS)}, 1, -1)"


class Input:
    def __init__(
        self, job: Job, versions: Versions, stages: Stages, planned: PlanInput, marks: Marks, stand_in: str | None
    ) -> None:
        self.job, self.versions, self.stages = job, versions, stages
        self.name = planned["name"]
        self.label = planned.get("source", self.name)
        self.is_silver = "source" in planned
        self.table = job.fill(planned["table"])
        self.last = marks.inputs.get(self.name)
        self.failed = [pins[self.name] for pins in marks.failed if self.name in pins]
        self.snapshot = None if stand_in else versions.pin(self.table)
        self.pin = self.snapshot.pin if self.snapshot else UNVERSIONED
        self.rows = stand_in or (self.snapshot.view if self.snapshot else self.table)
        self.is_stand_in = stand_in is not None
        self.changes: Changes | None = None
        # Why its changes cannot be told. On a first run they can: every row is new.
        self.unknown: str | None = None
        self.is_worth_following = True
        self.views: dict[str, str] = {}
        self.found: Once[bool] = Once()

    def since(self, start: Pin) -> list[Commit] | None:
        return self.versions.since(self.snapshot, start) if self.snapshot else None

    @cached_property
    def commits(self) -> list[Commit] | None:
        return self.since(self.last) if self.last else None

    @property
    def has_moved(self) -> bool:
        return self.commits is None or any(commit.kind != "quiet" for commit in self.commits)

    def hold(self) -> bool:
        """Goes back to the rows that the last run saw, and says whether it could."""
        if self.last is None or self.commits is None:
            return False
        if self.commits:
            self.rows, self.pin, self.commits = self.versions.view_at(self.table, self.last.version), self.last, []
        return True

    def private_name(self) -> str:
        return f"starsmith_rows_{next(self.versions.numbers)}"

    def copy(self) -> None:
        """What cannot be pinned is read once."""
        if not self.snapshot and not self.is_stand_in:
            self.rows = self.job.define(self.private_name(), self.stages.write(f"SELECT * FROM {self.table}")[0])

    @cached_property
    def waves(self) -> list[int]:
        """The versions that failed runs saw, each of which ends a wave of arrivals."""
        return sorted({pin.version for pin in set(self.failed) if self.since(pin) is not None})

    def read_changes(self, reader: ChangeReader, commits: list[Commit]) -> Changes:
        if reader.snapshot.has_feed:
            with suppress(Exception):
                return reader.from_feed(commits)
        return reader.from_versions(commits, self.waves)

    def follow(self, wanted: set[str], table_size: int) -> None:
        """Finds out what has changed. `wanted` are the views of that which the plan names."""
        if not self.has_moved or not wanted:
            return
        if self.last is None:
            if "arrived" in wanted:
                self.follow_failed_runs()
            return
        if not self.snapshot or self.commits is None:
            self.unknown = "its history does not reach back to the last run" if self.snapshot else "it has no versions"
            return
        try:
            changes = self.read_changes(ChangeReader(self.job, self.versions, self.snapshot), self.commits)
        except Exception as error:
            if not is_gone(error):
                raise
            self.job.log(self.label, brief(error).partition("\n")[0])
            self.unknown = "the version that the last run read is gone"
            return
        if not changes.tells_updates and wanted & {"corrected", "purged"}:
            self.unknown = "it has no change feed to tell its updates from its deletes"
            return
        if changes.rows is None:
            self.is_worth_following = self.snapshot.size * COMPARISON_COST < table_size
        elif changes.rows > MANY_ROWS:
            self.is_worth_following = changes.rows < LARGE_SHARE * self.job.count(self.rows)
        # A feed is read in place. Anything else would scan the whole table each time that a step names it.
        if self.is_worth_following and not changes.is_feed:
            changes = replace(changes, query=self.stages.write(changes.query)[0])
        self.changes = changes

    def follow_failed_runs(self) -> None:
        """Before the first success every row is new, but those that a failed run saw came sooner than the others."""
        first = next((pin for pin in self.failed if any(c.kind != "quiet" for c in self.since(pin) or [])), None)
        if not self.snapshot or not first:
            return
        with suppress(Exception):
            reader = ChangeReader(self.job, self.versions, self.snapshot)
            reader.check_files(first.version)
            later = self.read_changes(reader, self.since(first) or [])
            query = f"{reader.inserted_by(first.version)}\nUNION ALL\n{later.query}"
            self.changes = replace(later, query=query, types=later.types | {"insert"})

    def may_have(self, view: str) -> bool:
        """False when that view of the changes is known to have no rows."""
        if self.last is None:
            return bool(TYPES[view] & GAINS)
        return bool(self.changes and TYPES[view] & self.changes.types)

    def finds(self, rows: str) -> bool:
        """Asks once. In Python 3.11 a cached property would hold up the loads beside this one while it asks."""
        return self.found.get(rows, lambda: self.job.has_rows(rows))

    def has_cancelling_changes(self) -> bool:
        """Whether some row both came and went."""
        if not self.changes or not (self.changes.types & GAINS and self.changes.types & LOSSES):
            return False
        row = ", ".join(map(comparable, self.job.spark.table(self.rows).schema))
        return self.finds(f"({self.changes.query}) GROUP BY {row} HAVING min({SIGN}) < max({SIGN})")

    def query(self, view: str) -> str:
        schema = self.job.spark.table(self.rows).schema
        columns = quoted(schema.names)

        def select(rows: str, wave: str = "1") -> str:
            more = f", struct({columns}) AS __row, {wave} AS __wave" if view == "arrived" else ""
            return f"SELECT {columns}{more} FROM {rows}"

        if not self.may_have(view):
            return select(f"{self.rows} WHERE FALSE")
        if not self.changes or (self.last is None and view != "arrived"):
            return select(self.rows)
        wave = " + ".join(["1", *(f"if(_commit_version > {end}, 1, 0)" for end in self.waves)])
        if view == "changed" or self.changes.types <= TYPES[view]:
            return select(f"({self.changes.query})", wave)
        if not self.has_cancelling_changes():
            return select(f"({self.changes.query}) WHERE {is_among(TYPES[view])}", wave)
        # Copy for copy, a row that came and went cancels out.
        row = ", ".join(map(comparable, schema))
        netted = f"""SELECT *, {SIGN} AS __sign, sum({SIGN}) OVER (PARTITION BY {row}) AS __net,
  row_number() OVER (PARTITION BY {row}, {SIGN} ORDER BY _commit_version DESC) AS __copy
FROM ({self.changes.query})"""
        return select(f"({netted}) WHERE {is_among(TYPES[view])} AND __copy <= __net * __sign", wave)

    def view(self, name: str) -> str:
        """What stands for a placeholder such as `${added.orders}`."""
        if name == "pinned":
            return self.rows
        if name not in self.views:
            query, own = self.query(name), self.private_name()
            if self.may_have(name):
                self.views[name] = self.job.define(own, query)
            else:
                self.views[name] = self.job.define_empty(own, self.job.sql(query).schema)
        return self.views[name]

    @property
    def has_lost(self) -> bool:
        """False only when no row is known to have left."""
        if self.unknown:
            return True
        return self.may_have("removed") and self.finds(self.view("removed"))
