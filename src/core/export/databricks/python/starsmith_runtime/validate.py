"""Checks the deployed tables, and changes none."""

from .changes import comparable
from .checks import check
from .errors import JobError
from .job import Job
from .plan import Plan, Step
from .quoting import quote, quoted
from .run import Run
from .schedule import for_each_plan, raise_failures
from .schema import MIGRATE, differences
from .stages import Stages
from .steps import Steps
from .workspace import Workspace


def differing_rows(run: Run, definition: Step) -> str:
    """Copy for copy, over the versions of the inputs that the last run read."""
    for planned, each in zip(run.plan.inputs, run.inputs, strict=True):
        if each.hold():
            run.steps.stand_ins[planned["table"]] = f"{each.table} VERSION AS OF {each.pin.version}"
    columns = [column for column in run.job.spark.table(run.table).schema if column.name in run.plan.defined]
    typed = ", ".join(
        f"CAST({quote(each.name)} AS {each.dataType.simpleString()}) AS {quote(each.name)}" for each in columns
    )
    grouped = [comparable(column) for column in columns]
    shown = ", ".join(f"{value} AS {quote(column.name)}" for column, value in zip(columns, grouped, strict=True))
    return f"""SELECT if(sum(__sign) > 0, 'Only in the table:', 'Only in the definition:') AS __message, {shown}
FROM (
  SELECT {quoted(column.name for column in columns)}, 1 AS __sign FROM {run.table}
  UNION ALL SELECT {typed}, -1 FROM (\n{run.steps.fill(definition.sql)}\n)
) GROUP BY {", ".join(grouped)} HAVING sum(__sign) <> 0"""


def compare(workspace: Workspace, plan: Plan, definition: Step) -> str:
    """Only a table that has its definition's very rows is said to equal it."""
    run = Run(workspace, plan)
    run.check_masks()
    differs = Step("assert", "", "", action="warning", message="It differs from its definition.")
    difference = check(differs, workspace.job.sql(differing_rows(run, definition)))
    if not difference:
        return "equals its definition"
    if plan.exact:
        raise difference
    workspace.job.log(plan.table, f"warning: {difference}")
    # The table may rightly hold what Silver has forgotten. Its load must then find nothing to change in any key.
    run.steps.stand_ins.clear()
    run.recompute = True
    try:
        reason = run.prepare(rehearsal=True, whole=True)
    finally:
        run.stages.drop()
    if any(run.counts.values()) and not plan.volatile:
        counts = ", ".join(f"{count} {name}" for name, count in run.counts.items() if count)
        raise JobError(f"A full refresh would change it ({counts}).", str(difference))
    if reason or any(run.counts.values()):
        return "warning: differs from its definition, and its load cannot tell whether it should"
    return "warning: differs from its definition, in rows that its load keeps as they are"


def validate(job: Job, plan: Plan, comparing: Workspace | None) -> str:
    if found := differences(job, plan):
        advice = MIGRATE if any(each.fix is None for each in found) else "Run the set-up job."
        raise JobError("\n".join(["It differs from the design.", *map(str, found), advice]))
    steps, failures = Steps(job, plan.table, Stages(job, plan, 0), {}), []
    # A generated load has checked all that it wrote, and to check every row again would cost more than the load.
    is_checked = job.asked.after_load and not (job.asked.compare or plan.edited or plan.external)
    for step in [*plan.part("freshness"), *([] if is_checked else plan.part("validation"))]:
        try:
            steps.perform(step)
        except JobError as error:
            failures.append(str(error))
    if failures:
        raise JobError("\n".join(failures))
    compared = [compare(comparing, plan, step) for step in plan.part("definition")] if comparing else []
    warnings = [f"warning: {warning}" for warning in steps.warnings]
    verdict = "has the design's columns" if is_checked else f"valid, {job.count(job.table(plan.table))} rows"
    return "; ".join([verdict, *compared, *warnings])


def validate_all(job: Job) -> str:
    comparing = Workspace(job) if job.asked.compare else None
    verdicts = {}

    def work(plan: Plan, _: list[str]) -> None:
        verdicts[plan.table] = validate(job, plan, comparing)

    failures = for_each_plan(job, job.plans, work)
    summary = "\n".join(f"{plan.table}: {verdicts[plan.table]}" for plan in job.plans if plan.table in verdicts)
    raise_failures(failures, "", summary)
    return summary
