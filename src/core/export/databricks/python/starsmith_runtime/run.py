"""One run of a plan: pin the inputs, stage the difference, check it, claim the run, and publish."""

from collections import Counter
from dataclasses import replace

from .errors import JobError, Overlap
from .inputs import Input
from .job import PLACEHOLDER
from .ledger import Marks, Pins, Publication
from .plan import Logic, Plan, Step
from .publish import publish
from .stages import Stages
from .steps import COUNTS, Steps
from .versions import detail_of
from .workspace import Workspace


def known_columns(before: Logic, now: Logic) -> dict[str, str]:
    """The last run's hashes, under the names that their columns have now. A rename that it knew of too is done."""
    renames = {
        name: old
        for name, old in now["renamed"].items()
        if before["renamed"].get(name) != old and old in before["columns"]
    }
    kept = {name: digest for name, digest in before["columns"].items() if name not in renames.values()}
    return kept | {name: before["columns"][old] for name, old in renames.items()}


def has_new_logic(before: Logic, now: Logic) -> bool:
    known = known_columns(before, now)
    return before["table"] != now["table"] or any(known.get(name, own) != own for name, own in now["columns"].items())


class Run:
    def __init__(self, workspace: Workspace, plan: Plan) -> None:
        self.workspace, self.plan = workspace, plan
        self.job = job = workspace.job
        self.ledger = workspace.ledger
        self.table = job.table(plan.table)
        detail = None if plan.shape["view"] else detail_of(job, self.table)
        self.table_id: str = detail.id if detail else ""
        self.size: int = detail.sizeInBytes if detail else 0
        self.marks = self.ledger.marks(plan, self.table_id)
        self.stages = Stages(job, plan, self.ledger.entry(plan).run + 1)
        self.steps = Steps(job, plan.table, self.stages, dict(workspace.stand_ins))
        self.inputs = [
            Input(job, workspace.versions, self.stages, each, self.marks, workspace.stand_ins.get(each["table"]))
            for each in plan.inputs
        ]
        self.steps.inputs = {each.name: each for each in self.inputs}
        self.full_refresh = plan.table.lower() in job.asked.full_refresh
        self.allows_removal = plan.table.lower() in job.asked.allow_removal
        self.recompute = self.full_refresh or not self.marks.logic or self.marks.logic["steps"] != plan.logic["steps"]
        self.is_taken_over = self.marks.taken_over

    @property
    def pins(self) -> Pins:
        return {each.name: each.pin for each in self.inputs}

    @property
    def has_nothing_new(self) -> bool:
        return not (self.recompute or self.plan.volatile or any(each.has_moved for each in self.inputs))

    @property
    def counts(self) -> dict[str, int]:
        written = self.steps.written.get(self.plan.target, Counter())
        return {name: int(self.steps.bound.get(name) or 0) + written.get(name, 0) for name in COUNTS}

    def check_masks(self) -> None:
        self.workspace.masks.check(self.table)
        for planned, each in zip(self.plan.inputs, self.inputs, strict=True):
            self.workspace.masks.check(each.table, planned.get("columns"))

    def follow_inputs(self, steps: list[Step], whole: bool) -> None:
        named = {
            name for step in steps for name in [*PLACEHOLDER.findall(step.sql), *(step.when or []), step.unless or ""]
        }
        for each in self.inputs:
            if not self.plan.shape["view"]:
                each.copy()
            each.follow(
                {name.partition(".")[0] for name in named if name.endswith(f".{each.name}")} - {"pinned"}, self.size
            )
            if each.unknown and not each.is_stand_in:
                self.steps.warn(JobError(f"{each.label} is read whole, because {each.unknown}."))
            elif each.changes:
                self.job.log(self.plan.table, f"The changes to {each.label} come from {each.changes.means}")
        costly = any(each.unknown or not each.is_worth_following for each in self.inputs)
        self.steps.flags = {
            "whole": whole or costly or self.recompute or self.plan.volatile,
            "blind": any(each.unknown and each.is_silver for each in self.inputs),
            "recompute": self.recompute,
            "new_logic": self.marks.logic is not None and has_new_logic(self.marks.logic, self.plan.logic),
            "full_refresh": self.full_refresh,
            "allow_removal": self.allows_removal,
        }

    def preparation(self) -> list[Step]:
        """What brings the load's memory in line with the table, and gives new columns their values."""
        plan, before = self.plan, self.marks.logic
        if not self.recompute or plan.shape["view"]:
            return []
        resumption = plan.part("resumption") if before and before.get("keepsEvents") is False else []
        if not self.job.has_rows(self.table):
            is_reset = before and (self.full_refresh or self.marks.table_id != self.table_id)
            return [*resumption, *(plan.part("reset") if is_reset else [])]
        self.is_taken_over |= before is None
        new = [name for name in plan.logic["columns"] if before and name not in known_columns(before, plan.logic)]
        adoption = [] if before and before["steps"] and not resumption else plan.part("adoption")
        return [*resumption, *adoption, *(step for name in new for step in plan.part(f"backfill {name}"))]

    def check_first_removal(self) -> None:
        leaving = int(self.steps.bound.get("left") or 0)
        if leaving and self.is_taken_over and not self.allows_removal:
            raise JobError(
                f"This run would remove {leaving} of the rows that {self.plan.table} holds, because the sources lack "
                "them. The table was taken over from other loads, which may have kept such rows on purpose. Check the "
                f"kind of each source. If they are to go, run the job once with allow_removal={self.plan.table}."
            )

    def prepare(self, *, rehearsal: bool, whole: bool = False) -> str | None:
        """Runs every step but the publishes. Gives the reason if the plan ends early."""
        steps = self.plan.part("load")
        self.check_masks()
        self.follow_inputs(steps, whole)
        for step in self.preparation():
            self.steps.perform(step, self.steps.write_to_copy if rehearsal else None)
        for step in steps:
            if step.kind == "publish":
                break
            if rehearsal and step.writes_at_once:
                return f"a dry run cannot go past {step}, which writes"
            if not self.steps.perform(step, self.steps.write_undoably):
                return step.title
        self.check_first_removal()
        return None

    def publication(self, steps: list[Step]) -> Publication | None:
        needed = [step for step in steps if step.kind == "publish" and self.steps.needs(step)]
        if not needed:
            return None
        # A run counts as unfinished while its stages exist, so it must have one.
        staged = {view: stage for view, stage in self.steps.staged.items() if stage}
        staged = staged or {self.stages.stem: self.stages.write("SELECT 1 AS one")}
        return Publication(
            stages=[(view, query, table) for view, (query, table) in staged.items()],
            statements=[(step.title, self.steps.fill(step.sql)) for step in needed],
            revocable=len(needed) if self.plan.edited else 1,
            before=self.marks,
        )

    def commit(self, marks: Marks, publication: Publication | None) -> None:
        ours = list(self.stages.tables)
        claimed = [table for _, _, table in publication.stages] if publication else []
        # If the claim's answer is lost it may still have been made, and then its stages must stay.
        self.stages.tables = [table for table in ours if table not in claimed]
        try:
            self.ledger.claim(self.plan, marks, publication)
        except Overlap:
            self.stages.tables = ours
            raise
        if publication:
            publish(self.job, self.ledger, self.plan, publication, is_own=True)

    def execute(self, *, held: bool = False) -> str | None:
        """Gives the reason if the plan ends early. A run that is `held` back has not got past the failed ones."""
        try:
            reason = self.prepare(rehearsal=False)
            if reason is None:
                is_guarded = self.is_taken_over and not self.allows_removal
                marks = Marks(self.table_id, self.plan.logic, self.pins, self.marks.failed if held else [], is_guarded)
                self.commit(marks, self.publication(self.plan.part("load")))
        except Exception:
            self.steps.undo.restore()
            self.stages.drop()
            raise
        self.stages.drop()
        return reason

    def rehearse(self) -> str | None:
        """Shows the loads that read the table what it would be. The stages stay until the job ends."""
        self.workspace.kept_stages.append(self.stages)
        plan, outcome = self.plan, self.plan.part("outcome")

        def stand_in() -> None:
            view = self.job.define(plan.table, self.steps.fill(outcome[0].sql))
            self.steps.stand_ins[plan.target] = self.workspace.stand_ins[plan.target] = view

        if plan.shape["view"]:
            stand_in()
        reason = self.prepare(rehearsal=True)
        if outcome and reason is None and any(self.counts.values()):
            stand_in()
        return reason

    def keep_up(self) -> None:
        """Moves the marks past commits that changed no row, since Delta forgets its history in time."""
        if self.pins != self.marks.inputs:
            self.ledger.claim(self.plan, replace(self.marks, inputs=self.pins))

    def note_failure(self) -> None:
        """What arrives from now on is later than all that this run saw."""
        marks = self.ledger.marks(self.plan, self.table_id)
        if self.pins not in [marks.inputs, *marks.failed]:
            self.ledger.claim(self.plan, replace(marks, failed=[*marks.failed, self.pins]))

    def hold_silver(self) -> bool:
        """Goes back to the Silver rows of the last run. Says whether that leaves a change to Gold to catch up with."""
        if (
            self.recompute
            or self.plan.volatile
            or not any(each.has_moved and not each.is_silver for each in self.inputs)
        ):
            return False
        return all(each.hold() for each in self.inputs if each.is_silver)
