"""Runs the loads in order. A load that fails leaves its tables as they were."""

from contextlib import contextmanager

from .design import JobError
from .schema import load_differences
from .steps import Steps, view_of, writes


def version_of(job, name):
    return job.spark.sql(f"DESCRIBE HISTORY {job.table(name)} LIMIT 1").first()["version"]


def restore(job, versions):
    # The last table first: it holds the marks, and a mark that stayed ahead of its table would hide rows.
    for name, version in reversed(versions.items()):
        if version_of(job, name) != version:
            job.spark.sql(f"RESTORE TABLE {job.table(name)} TO VERSION AS OF {version}")
            job.log(name, f"restored to version {version}")


@contextmanager
def spark_settings(job, plan):
    before = {}
    for key, value in plan["sparkSettings"].items():
        try:
            old = job.spark.conf.get(key, None)
            job.spark.conf.set(key, value)
            before[key] = old
        except Exception as error:  # noqa: BLE001 - serverless compute refuses most settings
            job.log(plan["table"], f"warning: could not set {key}: {error}")
    try:
        yield
    finally:
        for key, old in before.items():
            if old is None:
                job.spark.conf.unset(key)
            else:
                job.spark.conf.set(key, old)


def run_notebooks(job, plan, moment):
    for call in plan["notebooks"][moment]:
        if not job.dbutils:
            raise JobError(f"Only Databricks can run the notebook {call['notebook']}.")
        job.log(plan["table"], f"Run the notebook {call['notebook']}")
        job.dbutils.notebook.run(call["notebook"], call["timeout"], call["arguments"])


def write(job, plan):
    steps = Steps(job, plan["table"])
    versions = {}
    try:
        for step in plan["steps"]:
            if writes(step) and not versions:
                versions = {name: version_of(job, name) for name in plan["writes"]}
            if not steps.perform(step):
                return False
    except Exception:
        restore(job, versions)
        raise
    return True


def rehearse(job, plan):
    """Stops at the first write, since every later step would read what it wrote."""
    name, steps = plan["table"], Steps(job, plan["table"])
    for step in plan["steps"]:
        if writes(step):
            break
        if not steps.perform(step):
            return
        if view_of(step):
            job.log(name, f"dry run: {step['title']} ({job.spark.table(view_of(step)).count()} rows)")
    for step in filter(writes, plan["steps"]):
        job.log(name, f"dry run, not done: {step['title']}")


def reason_to_skip(job, plan):
    if plan.get("manual") and plan["table"].lower() not in job.named:
        return "it is manual; name it in `tables` to load it"
    if plan.get("external") and not plan["notebooks"]["run"]:
        return plan["external"]
    return None


def load(job, plan):
    name = plan["table"]
    reason = reason_to_skip(job, plan)
    if reason:
        job.log(name, f"not loaded: {reason}")
        return
    if plan.get("unloadable"):
        raise JobError(f"It has no load. {plan['unloadable']}")
    blocking = [str(each) for each in load_differences(job, plan)]
    if blocking:
        raise JobError("\n".join(["The tables differ from the design. Run the set-up job.", *blocking]))
    with spark_settings(job, plan):
        if job.dry_run:
            rehearse(job, plan)
            return
        run_notebooks(job, plan, "before")
        run_notebooks(job, plan, "run")
        if not write(job, plan):
            return
        run_notebooks(job, plan, "after")
    for step in plan["maintenance"]:
        job.change(name, step["title"], step["sql"])
    if not plan["shape"]["view"]:
        job.log(name, f"{job.spark.table(job.table(name)).count()} rows")


def load_all(job):
    job.for_each_plan(lambda plan: load(job, plan), skip_dependents=True)
