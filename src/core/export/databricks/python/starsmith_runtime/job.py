"""What every script starts from: its parameters, a Spark session, and plans that are known to be fresh."""

import argparse
import re
from datetime import UTC, datetime

from pyspark.sql import SparkSession

from .design import JobError, read_design

PARAMETERS = {
    "catalog": "the catalog of both schemas",
    "silver_schema": "the schema that the loads read",
    "gold_schema": "the schema that the loads write",
    "tables": "only these tables, with commas between them",
    "dry_run": "true: say what would be done, and write nothing",
    "load_time": "in UTC, as yyyy-MM-dd HH:mm:ss; by default, now",
}

# The preview computes with these, so the job must too.
SESSION_SETTINGS = {"spark.sql.ansi.enabled": "true", "spark.sql.session.timeZone": "UTC"}
DELTA_SETTINGS = {
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
}


def quote(name):
    return "`" + name.replace("`", "``") + "`"


def literal(value):
    """Spark expands ${name} even inside a string; a backslash before the brace keeps the text."""
    if value is None:
        return "NULL"
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'").replace("${", "$\\{") + "'"


def read_widgets(dbutils):
    given = {}
    for name in PARAMETERS:
        try:
            given[name] = dbutils.widgets.get(name)
        except Exception:  # noqa: BLE001 - each runtime has its own error for a parameter that was not passed
            given[name] = None
    return given


def read_arguments():
    parser = argparse.ArgumentParser()
    for name, meaning in PARAMETERS.items():
        flag = {"nargs": "?", "const": "true"} if name == "dry_run" else {}
        parser.add_argument(*sorted({f"--{name}", f"--{name.replace('_', '-')}"}), dest=name, help=meaning, **flag)
    return vars(parser.parse_args())


def read_parameters(scope):
    if scope.get("dbutils"):
        return read_widgets(scope["dbutils"])
    # A notebook elsewhere, as on Fabric, has a session and passes parameters as variables.
    if scope.get("spark"):
        return {name: str(scope[name]) for name in PARAMETERS if name in scope}
    return read_arguments()


def schema_path(catalog, schema):
    parts = [schema] if catalog in ("", "spark_catalog") else [catalog, schema]
    for part in parts:
        # A schema is also named inside strings, as in table_changes('...').
        if not re.fullmatch(r"[\w-]+", part):
            raise JobError(f"{part!r} cannot name a catalog or a schema. Use letters, digits, _ and -.")
    return parts


def read_flag(name, text):
    if text.lower() not in ("true", "false"):
        raise JobError(f"{name} must be true or false, not {text!r}.")
    return text.lower() == "true"


def read_time(text):
    try:
        time = datetime.fromisoformat(text) if text else datetime.now(UTC)
    except ValueError:
        raise JobError(f"load_time must look like 2025-01-31 23:00:00, not {text!r}.") from None
    return (time.astimezone(UTC) if time.tzinfo else time).replace(tzinfo=None).isoformat(sep=" ")


class Job:
    def __init__(self, scope):
        """`scope` is the script's globals: a notebook finds spark and dbutils there, a plain script neither."""
        self.dbutils = scope.get("dbutils")
        given = read_parameters(scope)
        self.project, self.all_plans = read_design(scope["source_path"])
        stated = {name: value.strip() for name, value in given.items() if value}
        values = {"tables": "", "dry_run": "false", "load_time": "", **self.project["parameters"], **stated}
        self.dry_run = read_flag("dry_run", values["dry_run"])
        self.gold_path = schema_path(values["catalog"], values["gold_schema"])
        self.gold = ".".join(map(quote, self.gold_path))
        self.placeholders = {
            "gold": self.gold,
            "silver": ".".join(map(quote, schema_path(values["catalog"], values["silver_schema"]))),
            "load_time": literal(read_time(values["load_time"])),
        }
        self.named = {name.strip().lower() for name in values["tables"].split(",") if name.strip()}
        self.plans = self.select_plans()
        self.spark = scope.get("spark") or SparkSession.builder.config(map=DELTA_SETTINGS).getOrCreate()
        for key, value in SESSION_SETTINGS.items():
            self.spark.conf.set(key, value)

    def select_plans(self):
        unknown = self.named - {plan["table"].lower() for plan in self.all_plans}
        if unknown:
            raise JobError(f"No table of the design has a plan named {', '.join(sorted(unknown))}.")
        return [plan for plan in self.all_plans if not self.named or plan["table"].lower() in self.named]

    def table(self, name):
        return f"{self.gold}.{quote(name)}"

    def sql(self, text, bound=None):
        """Runs a statement of a plan, with its placeholders filled."""
        values = {**self.placeholders, **(bound or {})}
        return self.spark.sql(re.sub(r"\$\{(\w+)\}", lambda found: values[found[1]], text))

    def change(self, subject, title, text):
        """Runs a statement that writes, unless this is a dry run."""
        self.log(subject, f"dry run, not done: {title}" if self.dry_run else title)
        if not self.dry_run:
            self.sql(text)

    def log(self, subject, message):
        print(f"[{subject}] {message}", flush=True)

    def for_each_plan(self, work, *, skip_dependents=False):
        """One table's failure does not stop the others, and fails the job at the end."""
        failures = {}
        for plan in self.plans:
            name = plan["table"]
            try:
                failed = [parent for parent in plan["dependsOn"] if parent.lower() in failures]
                if failed and skip_dependents:
                    raise JobError(f"Not loaded, because {', '.join(failed)} failed.")
                work(plan)
            except Exception as error:  # noqa: BLE001 - raised again below
                failures[name.lower()] = f"{name} failed: {error}"
                self.log(name, f"failed: {error}")
        if failures:
            raise JobError("\n".join(failures.values()))
