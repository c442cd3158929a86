"""Checks the deployed tables, and writes nothing."""

from .design import JobError
from .schema import MIGRATE, differences
from .steps import Steps


def validate(job, plan):
    found = differences(job, plan)
    if found:
        advice = MIGRATE if any(each.fix is None for each in found) else "Run the set-up job."
        raise JobError("\n".join(["It differs from the design.", *map(str, found), advice]))
    steps, failures = Steps(job, plan["table"]), []
    for step in plan["validation"]:
        try:
            steps.perform(step)
        except JobError as error:
            failures.append(str(error))
    if failures:
        raise JobError("\n".join(failures))
    job.log(plan["table"], f"valid, {job.spark.table(job.table(plan['table'])).count()} rows")


def validate_all(job):
    job.for_each_plan(lambda plan: validate(job, plan))
