"""What every script starts from: its parameters, a Spark session, and plans that are known to be fresh."""

import logging
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pyspark.sql import DataFrame, Row, SparkSession
from pyspark.sql.types import StructType

from .design import read_design
from .parameters import read_given, read_parameters
from .quoting import literal, quote

# The preview computes with these, so the job must too.
SESSION_SETTINGS = {"spark.sql.ansi.enabled": "true", "spark.sql.session.timeZone": "UTC"}
DELTA_SETTINGS: dict[str, Any] = {
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
}
PLACEHOLDER = re.compile(r"\$\{([\w.]+)\}")
MOST_COMMON_TABLES = 200


def unknown_placeholder(name: str) -> str:
    raise KeyError(name)


class Job:
    def __init__(self, scope: dict[str, Any]) -> None:
        """`scope` is the script's globals."""
        self.dbutils = scope.get("dbutils")
        given = read_given(scope)
        self.project, plans = read_design(Path(scope["source_path"]))
        self.asked = read_parameters(given, self.project["parameters"], plans)
        self.plans = [plan for plan in plans if plan.table.lower() in self.asked.selected]
        self.gold, self.silver, self.work = (
            ".".join(map(quote, path)) for path in (self.asked.gold, self.asked.silver, self.asked.work)
        )
        self.places = {
            "gold": self.gold,
            "silver": self.silver,
            "work": self.work,
            "gold_catalog": quote(self.asked.gold[0]),
            "silver_catalog": quote(self.asked.silver[0]),
            "silver_schema": quote(self.asked.silver[-1]),
            "load_time": literal(self.asked.load_time),
        }
        self.spark: SparkSession = scope.get("spark") or SparkSession.builder.config(map=DELTA_SETTINGS).getOrCreate()
        # PySpark would log each error that the job expects and handles, such as a table that is not there yet.
        logging.getLogger("SQLQueryContextLogger").disabled = True
        for key, value in SESSION_SETTINGS.items():
            self.spark.conf.set(key, value)
        if any(re.search(r"\bCHAR\(", column["type"].upper()) for plan in plans for column in plan.shape["columns"]):
            self.stop_padding_reads()
        self.use_up_low_numbers()

    def stop_padding_reads(self) -> None:
        """Delta 4.4 cannot MERGE into a table whose CHAR columns Spark pads as it reads. Each write pads them anyway."""
        # Serverless compute refuses the setting.
        with suppress(Exception):
            self.spark.conf.set("spark.sql.readSideCharPadding", "false")

    def use_up_low_numbers(self) -> None:
        """Spark 4.1 renumbers a statement's WITH queries from 0, and in a new JVM mixes up old numbers with new."""
        self.sql(f"WITH {', '.join(f'q{n} AS (SELECT 1)' for n in range(MOST_COMMON_TABLES))} SELECT 1")

    def table(self, name: str) -> str:
        return f"{self.gold}.{quote(name)}"

    def work_table(self, name: str) -> str:
        return f"{self.work}.{quote(name)}"

    def fill(self, text: str, value_of: Callable[[str], str] = unknown_placeholder) -> str:
        """A plan's SQL with its placeholders filled. `value_of` gives those that are not the job's own."""
        if len(self.asked.silver) == 1:
            text = text.replace("${silver_catalog}.", "")
        if len(self.asked.gold) == 1:
            text = text.replace("${gold_catalog}.", "")
        return PLACEHOLDER.sub(lambda found: self.places.get(found[1]) or value_of(found[1]), text)

    def sql(self, text: str) -> DataFrame:
        return self.spark.sql(text)

    def rows(self, text: str) -> list[Row]:
        return self.sql(text).collect()

    def has_rows(self, rows: str) -> bool:
        """`rows` is what would follow FROM."""
        return bool(self.rows(f"SELECT 1 FROM {rows} LIMIT 1"))

    def count(self, rows: str) -> int:
        return int(self.rows(f"SELECT count(*) FROM {rows}")[0][0])

    def define(self, name: str, query: str) -> str:
        """Makes a temporary view of the query as it is analysed now, and gives its name as SQL."""
        self.sql(query).createOrReplaceTempView(quote(name))
        return quote(name)

    def define_empty(self, name: str, schema: StructType) -> str:
        """A view with no rows and no query behind it, which Spark would go through at each mention."""
        # The filter tells the optimizer that it is empty.
        self.spark.createDataFrame([], schema).where("FALSE").createOrReplaceTempView(quote(name))
        return quote(name)

    def change(self, subject: str, title: str, statement: str) -> None:
        """Runs a statement that writes, unless this is a dry run."""
        self.log(subject, f"dry run, not done: {title}" if self.asked.dry_run else title)
        if not self.asked.dry_run:
            self.sql(statement)

    def log(self, subject: str, message: str) -> None:
        print(f"[{subject}] {message}\n", end="", flush=True)

    def finish(self, summary: str) -> None:
        """`databricks bundle run` shows only what a notebook exits with."""
        print(summary, flush=True)
        if self.dbutils:
            self.dbutils.notebook.exit(summary)
