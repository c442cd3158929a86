"""Creates the schema, the tables and the keys. Running it again never empties a table."""

from .design import JobError
from .job import literal, quote
from .schema import HISTORY_PROPERTY, MIGRATE, differences, live_fields, set_properties


def attempt(job, what, work):
    """For what is worth having and not worth a failed job."""
    try:
        work()
    except Exception as error:  # noqa: BLE001
        if "already exists" not in str(error).lower():
            job.log("schema", f"warning: could not turn on {what}: {error}")


def enable_anomaly_detection(job):
    from databricks.sdk import WorkspaceClient
    from databricks.sdk.service.dataquality import AnomalyDetectionConfig, Monitor

    client = WorkspaceClient()
    schema_id = client.schemas.get(full_name=".".join(job.gold_path)).schema_id
    monitor = Monitor(object_type="schema", object_id=schema_id, anomaly_detection_config=AnomalyDetectionConfig())
    client.data_quality.create_monitor(monitor=monitor)


def set_up_schema(job):
    job.change("schema", f"Create {job.gold} if it is missing", f"CREATE SCHEMA IF NOT EXISTS {job.gold}")
    if not job.project["can"]["manageSchema"]:
        return
    optimize = f"ALTER SCHEMA {job.gold} ENABLE PREDICTIVE OPTIMIZATION"
    attempt(job, "predictive optimization", lambda: job.change("schema", "Turn on predictive optimization", optimize))
    if not job.dry_run:
        attempt(job, "anomaly detection", lambda: enable_anomaly_detection(job))


def has_primary_key(job, name):
    *catalog, schema = job.gold_path
    constraints = ".".join([*map(quote, catalog), "information_schema", "table_constraints"])
    return job.spark.sql(
        f"SELECT 1 FROM {constraints} WHERE constraint_type = 'PRIMARY KEY' "
        f"AND table_schema = {literal(schema.lower())} AND table_name = {literal(name.lower())}"
    ).first()


def set_up_table(job, plan, found):
    name, history = plan["table"], plan["shape"].get("history")
    existed = not plan["shape"]["view"] and live_fields(job, name) is not None
    for difference in found:
        for statement in difference.fix:
            job.change(difference.table, f"Mend that {difference.message}", statement)
    for step in plan["setup"]:
        job.change(name, step["title"], step["sql"])
    if history and not existed:
        job.change(name, "Note how its history is built", set_properties(job, name, {HISTORY_PROPERTY: history}))
    if existed and plan.get("primaryKey") and not has_primary_key(job, name):
        job.change(name, plan["primaryKey"]["title"], plan["primaryKey"]["sql"])


def set_up(job):
    found = {plan["table"]: differences(job, plan) for plan in job.plans}
    unsafe = [str(each) for table in found.values() for each in table if each.fix is None]
    if unsafe:
        raise JobError("\n".join(["Nothing was changed, because these tables need a migration.", *unsafe, MIGRATE]))
    set_up_schema(job)
    job.for_each_plan(lambda plan: set_up_table(job, plan, found[plan["table"]]))


def add_foreign_keys(job):
    def add(plan):
        for step in plan["foreignKeys"]:
            job.change(plan["table"], step["title"], step["sql"])

    if not job.project["can"]["declareKeys"]:
        job.log("schema", "This profile has no key constraints. The loads check the keys.")
    job.for_each_plan(add)
