"""Runs the steps of one plan, and holds what they bind."""

import re
from collections import Counter
from collections.abc import Callable

from pyspark.sql import DataFrame

from .changes import sized
from .checks import as_text, check, count_rows
from .errors import JobError, as_job_error
from .inputs import Input
from .job import Job
from .plan import Step
from .quoting import literal, quote
from .stages import Stages
from .undo import Undo

COUNTS = ("inserted", "updated", "deleted")


class Steps:
    def __init__(self, job: Job, table: str, stages: Stages, stand_ins: dict[str, str]) -> None:
        self.job, self.table, self.stages = job, table, stages
        # What is read in place of a table, by its name in the plan.
        self.stand_ins = stand_ins
        self.inputs: dict[str, Input] = {}
        self.flags: dict[str, bool] = {}
        self.bound: dict[str, str | None] = {}
        # By view: its query and its table. A stage that was not needed has none.
        self.staged: dict[str, tuple[str, str] | None] = {}
        self.warnings: list[str] = []
        # Source rows that the load has left out.
        self.rejected = 0
        # Keys that the changes have reached through other rows.
        self.reached = 0
        self.undo = Undo(job, table)
        # By table: the rows that statements wrote at once, as only an edited load's do.
        self.written: dict[str | None, Counter[str]] = {}

    def value_of(self, name: str) -> str:
        view, dot, source = name.partition(".")
        if dot and view not in ("lost", "remapped"):
            return self.inputs[source].view(view)
        return literal(self.bound[name]) if name in self.bound else str(self.holds(name)).upper()

    def holds(self, name: str) -> bool:
        if name.startswith("lost."):
            return self.inputs[name.removeprefix("lost.")].has_lost
        if name.startswith("remapped."):
            return self.flags["new_logic"] and not self.inputs[name.removeprefix("remapped.")].has_lost
        if name in self.staged and name not in self.bound:
            self.bound[name] = str(self.job.count(quote(name))) if self.staged[name] else None
        if name in self.bound:
            return (self.bound[name] or "").lower() not in ("", "0", "false")
        return self.flags[name]

    def needs(self, step: Step) -> bool:
        return not (step.unless and self.holds(step.unless)) and (step.when is None or any(map(self.holds, step.when)))

    def fill(self, text: str) -> str:
        for name, stand_in in list(self.stand_ins.items()):
            text = re.sub(rf"{re.escape(name)}(?![\w`])", stand_in.replace("\\", r"\\"), text)
        return self.job.fill(text, self.value_of)

    def frame(self, step: Step) -> DataFrame:
        return self.job.sql(self.fill(step.sql))

    def warn(self, finding: JobError) -> None:
        self.warnings.append(finding.headline)
        self.job.log(self.table, f"warning: {finding}")

    def stage(self, step: Step, is_needed: bool) -> None:
        query = self.fill(step.sql)
        staged = self.stages.write(query) if is_needed else None
        if staged and step.follows_changes:
            rows = self.stages.rows_in(staged[1])
            self.reached += rows
            staged = staged if rows else None
        self.staged[step.name] = staged
        self.bound.pop(step.name, None)
        if staged:
            self.job.define(step.name, staged[0])
        else:
            self.job.define_empty(step.name, self.job.sql(query).schema)

    def define(self, step: Step, name: str) -> None:
        """Spark would analyse a view that was created by SQL anew for each mention of it."""
        query = self.fill(step.sql[step.query_at :])
        counts = [each.changes.rows for each in self.inputs.values() if each.changes]
        if step.follows_changes and None not in counts:
            query = sized(query, self.reached + sum(filter(None, counts)))
        self.job.define(name, query)

    def bind(self, step: Step, is_needed: bool) -> None:
        row = as_text(self.frame(step)).first() if is_needed else None
        self.bound |= {name: row[index] if row else None for index, name in enumerate(step.names)}

    def write(self, step: Step) -> int | None:
        """Gives the number of rows that the statement affected, if it says."""
        frame = self.frame(step)
        row = frame.first() if frame.columns else None
        metrics = row.asDict() if row else {}
        counts = {name: metrics[key] for name in COUNTS if metrics.get(key := f"num_{name}_rows")}
        affected: int | None = metrics.get("num_affected_rows")
        self.written.setdefault(step.writes, Counter()).update(counts or {"updated": affected or 0})
        self.job.log(self.table, step.title if affected is None else f"{step.title} ({affected} rows)")
        return affected

    def write_undoably(self, step: Step) -> None:
        if step.writes is None:
            self.write(step)
            return
        with self.undo.writing(self.job.fill(step.writes)) as affected:
            if (count := self.write(step)) is not None:
                affected.append(count)

    def write_to_copy(self, step: Step) -> None:
        """In a dry run, a copy takes the place of the table that the statement writes."""
        if step.writes and step.writes not in self.stand_ins:
            _, copy = self.stages.write(f"SELECT * FROM {self.job.fill(step.writes)}")
            self.stand_ins[step.writes] = self.job.work_table(copy)
        self.frame(step)

    def perform(self, step: Step, write: Callable[[Step], object] | None = None) -> bool:
        """Returns whether the plan goes on, and raises when a check fails. `write` runs a statement that writes."""
        try:
            is_needed = self.needs(step)
            if step.kind == "stage":
                self.stage(step, is_needed)
            elif step.kind == "bind":
                self.bind(step, is_needed)
            elif not is_needed:
                pass
            elif step.kind == "skip_if":
                return not self.frame(step).limit(1).collect()
            elif step.kind == "assert":
                frame = self.frame(step)
                if warning := check(step, frame):
                    self.warn(warning)
                    self.rejected += count_rows(frame) if step.rejects else 0
            elif step.writes_at_once:
                (write or self.write)(step)
            elif step.defines and step.query_at:
                self.define(step, step.defines)
            else:
                self.frame(step)
        except Exception as error:  # noqa: BLE001 - raised again with its place
            raise as_job_error(error, str(step)) from None
        return True
