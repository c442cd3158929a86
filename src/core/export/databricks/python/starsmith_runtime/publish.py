"""Finishes a claimed run. Its owner and a later run that finds it unfinished do just the same."""

from pyspark.errors import AnalysisException

from .checks import check
from .errors import JobError, Overlap, as_job_error, conditions_of, is_conflict
from .job import Job
from .ledger import Ledger, Publication
from .plan import Plan
from .quoting import literal, quote
from .stages import drop, staged_up_to, tables_in

REFUSALS = (
    "DELTA_VIOLATE",
    "DELTA_NOT_NULL",
    "DELTA_EXCEED",
    "EXCEED_LIMIT",
    "DELTA_MULTIPLE_SOURCE",
    "DELTA_CANNOT_MODIFY",
    "DELTA_CAST",
    "CAST_",
    "NOT_NULL",
)


def is_refusal(error: Exception) -> bool:
    """Whether the same statement would fail again, unlike one that met a lost machine or another writer."""
    return isinstance(error, AnalysisException) or any(name.startswith(REFUSALS) for name in conditions_of(error))


def is_unfinished(publication: Publication | None, tables: set[str]) -> bool:
    """`tables` must have been listed after the publication was read."""
    return publication is not None and all(table in tables for _, _, table in publication.stages)


def fault_in_stored_rows(job: Job, plan: Plan) -> JobError | None:
    """Delta does not say which rows it cannot tell apart, and may report them as an error of its own."""
    try:
        for step in plan.part("adoption"):
            if step.kind == "assert":
                check(step, job.sql(job.fill(step.sql)))
    except JobError as fault:
        return fault
    except Exception:  # noqa: BLE001 - the write's own error is the one to raise
        return None
    return None


def publish(job: Job, ledger: Ledger, plan: Plan, publication: Publication, *, is_own: bool) -> None:
    # A run that stalls here until a later one has claimed the table finds its stages empty.
    latest = f"SELECT 1 FROM {ledger.table} WHERE {ledger.of(plan)} AND token = {literal(ledger.entry(plan).token)}"
    for index, (title, statement) in enumerate(publication.statements):
        try:
            for view, query, _ in publication.stages if index == 0 else []:
                job.sql(f"CREATE OR REPLACE TEMPORARY VIEW {quote(view)} AS {query} WHERE EXISTS ({latest})")
            job.sql(statement)
        except Exception as error:  # noqa: BLE001 - raised again with its title
            if ledger.has_moved(plan) or not is_unfinished(publication, tables_in(job, job.work)):
                raise Overlap from None
            is_revocable = index < publication.revocable and not is_conflict(error)
            fault = fault_in_stored_rows(job, plan) if is_revocable else None
            if is_revocable and (fault or is_refusal(error)):
                # A run that was killed may have made this write before the table came to refuse it.
                is_unwritten = is_own and index == 0 and is_refusal(error)
                ledger.claim(plan, publication.before if is_unwritten else publication.before.to_recompute())
                drop(job, [table for _, _, table in publication.stages])
            else:
                job.log(plan.table, "The change stays staged, and the next run finishes it.")
            raise fault or as_job_error(error, f'"{title}"') from None
    drop(job, [table for _, _, table in publication.stages])


def recover(job: Job, ledger: Ledger, plan: Plan, tables: set[str]) -> bool:
    """Finishes the table's last run if it was stopped, and says whether it was. Drops what dead runs staged."""
    entry = ledger.entry(plan)
    publication = entry.publication if is_unfinished(entry.publication, tables) else None
    if publication:
        job.log(plan.table, f"Finish run {entry.run}, which was stopped")
        publish(job, ledger, plan, publication, is_own=False)
    dead = staged_up_to(plan, entry.run, tables)
    drop(job, dead)
    tables.difference_update(dead)
    return publication is not None
