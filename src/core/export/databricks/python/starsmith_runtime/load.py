"""The merge job: loads each table once those that it needs have loaded."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from .erase import erase, forget_lost_rows
from .errors import JobError, Overlap, as_job_error, brief
from .job import Job
from .plan import Plan
from .publish import is_unfinished, recover
from .report import Outcome, Report
from .run import Run
from .schedule import for_each_plan, raise_failures
from .setup import Setup
from .stages import tables_in
from .workspace import Workspace


@contextmanager
def spark_settings(job: Job, plan: Plan) -> Iterator[None]:
    before = {}
    for key, value in plan.spark_settings.items():
        try:
            old = job.spark.conf.get(key, None)
            job.spark.conf.set(key, value)
            before[key] = old
        except Exception as error:  # noqa: BLE001 - serverless compute refuses most settings
            job.log(plan.table, f"warning: could not set {key}: {brief(error)}")
    try:
        yield
    finally:
        for key, old in before.items():
            if old is None:
                job.spark.conf.unset(key)
            else:
                job.spark.conf.set(key, old)


def reason_to_skip(job: Job, plan: Plan) -> str | None:
    if plan.manual and plan.table.lower() not in job.asked.named:
        return "it is manual; name it in `tables` to load it"
    return None if plan.notebooks["run"] else plan.external


class Load:
    """All that the job does for one table."""

    def __init__(self, workspace: Workspace, plan: Plan) -> None:
        self.workspace, self.plan = workspace, plan
        self.job = workspace.job
        self.outcome = Outcome(plan.table)

    def run_notebooks(self, moment: str) -> None:
        job, asked = self.job, self.job.asked
        target = {
            "catalog": ".".join(asked.gold[:-1]),
            "gold_schema": asked.gold[-1],
            "silver_catalog": ".".join(asked.silver[:-1]),
            "silver_schema": asked.silver[-1],
            "load_time": asked.load_time,
        }
        for call in self.plan.notebooks[moment]:
            job.log(self.plan.table, f"{'dry run, not done: ' * asked.dry_run}Run the notebook {call['notebook']}")
            if asked.dry_run:
                continue
            if not job.dbutils:
                raise JobError(f"Only Databricks can run the notebook {call['notebook']}.")
            job.dbutils.notebook.run(call["notebook"], call["timeout"], target | call["arguments"])
            self.workspace.versions.pinned.clear()

    def note(self, run: Run) -> None:
        self.outcome.inputs, self.outcome.counts = run.pins, run.counts
        self.outcome.rejected = run.steps.rejected

    def attempt(self, run: Run) -> None:
        outcome, dry_run = self.outcome, self.job.asked.dry_run
        outcome.inputs = run.pins
        run.steps.warnings = outcome.warnings
        if run.has_nothing_new:
            if not dry_run:
                run.keep_up()
            outcome.status = "unchanged"
            return
        outcome.message = run.rehearse() if dry_run else run.execute()
        self.note(run)
        outcome.status = "skipped" if outcome.message else "loaded"

    def is_half_published(self) -> bool:
        return is_unfinished(self.workspace.ledger.entry(self.plan).publication, tables_in(self.job, self.job.work))

    def repoint(self) -> None:
        """The new rows cannot load, but the stored ones must not point at keys that have moved."""
        try:
            run = Run(self.workspace, self.plan)
            if run.hold_silver() and run.execute(held=True) is None:
                self.note(run)
                self.job.log(
                    self.plan.table, f"Brought the stored rows in line with Gold: {run.counts['updated']} updated"
                )
        except Exception as error:  # noqa: BLE001 - the load's own error is the one to raise
            self.job.log(self.plan.table, f"warning: could not bring the stored rows in line with Gold: {brief(error)}")

    def run_plan(self) -> None:
        run = Run(self.workspace, self.plan)
        try:
            self.attempt(run)
        except Overlap:
            raise
        except Exception:
            if self.workspace.ledger.has_moved(self.plan):
                raise Overlap from None
            if not self.job.asked.dry_run and not self.is_half_published():
                with suppress(Overlap):
                    run.note_failure()
                if any(each.is_silver and each.has_moved for each in run.inputs):
                    self.repoint()
            raise
        finally:
            if self.plan.edited:
                self.workspace.versions.pinned.clear()

    def load(self, failed_parents: list[str]) -> None:
        job, plan, outcome = self.job, self.plan, self.outcome
        if reason := reason_to_skip(job, plan):
            outcome.status, outcome.message = "not loaded", reason
            return
        if plan.unloadable:
            raise JobError(f"It has no load. {plan.unloadable}")
        with spark_settings(job, plan):
            if failed_parents:
                if not job.asked.dry_run and not plan.external:
                    self.repoint()
                raise JobError(f"Not loaded, because {', '.join(failed_parents)} failed.")
            self.run_notebooks("before")
            self.run_notebooks("run")
            if plan.external:
                outcome.status = "loaded"
            else:
                self.run_plan()
            if outcome.status != "skipped":
                self.run_notebooks("after")
        for step in plan.part("maintenance") if plan.external or plan.edited or any(outcome.counts.values()) else []:
            job.change(plan.table, step.title, job.fill(step.sql))

    def load_and_erase(self, failed_parents: list[str], key: dict[str, str]) -> None:
        """The load comes first, or it would remember the key anew as one that has left Silver."""
        failure = None
        try:
            self.load(failed_parents)
        except Exception as error:
            if isinstance(error, Overlap) or self.is_half_published():
                raise
            failure = as_job_error(error)
        erased = erase(self.workspace, self.plan, key)
        self.outcome.counts["deleted"] += erased
        self.outcome.message = f"erased {erased} rows, and what the load remembered of them"
        if failure:
            raise JobError(
                f"The key is erased, but erase it again once the table loads. {failure.headline}", str(failure)
            )

    def perform(self, failed_parents: list[str]) -> None:
        job, plan, workspace = self.job, self.plan, self.workspace
        if job.asked.dry_run:
            if is_unfinished(workspace.ledger.entry(plan).publication, workspace.work_tables):
                raise JobError("Its last run was stopped while it wrote. A dry run cannot finish that, so run the job.")
        elif recover(job, workspace.ledger, plan, workspace.work_tables):
            self.outcome.warnings.append("The last run was stopped while it wrote, and this one finished it.")
        if key := job.asked.erase.get(plan.table.lower()):
            self.load_and_erase(failed_parents, key)
        else:
            self.load(failed_parents)
        # Any table that read the erased rows may have hashes of them.
        if job.asked.erase and self.outcome.status in ("loaded", "unchanged"):
            forget_lost_rows(workspace, plan)


def load_all(job: Job) -> str:
    workspace, report = Workspace(job), Report(job)
    unready = Setup(workspace).before_loads()

    def load(plan: Plan, failed_parents: list[str]) -> None:
        work = Load(workspace, plan)
        try:
            if plan.table in unready:
                raise unready[plan.table]
            work.perform(failed_parents)
        except Exception as error:
            work.outcome.status, work.outcome.message = "failed", as_job_error(error).headline
            report.add(work.outcome)
            raise
        report.add(work.outcome)

    failures = for_each_plan(job, job.plans, load)
    for stages in workspace.kept_stages:
        stages.drop()
    report.flush()
    raise_failures(failures, "", report.summary())
    return report.summary()
