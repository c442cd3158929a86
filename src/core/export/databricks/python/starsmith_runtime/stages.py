"""Rows that a run works out once. Serverless compute has no cache, so each stage is a table of the work schema."""

import hashlib
import re

from pyspark.sql.types import NullType

from .errors import is_missing
from .job import Job
from .ledger import new_token
from .plan import Plan
from .quoting import quote
from .versions import commits_of

STORAGE = (
    "USING DELTA TBLPROPERTIES ('delta.columnMapping.mode' = 'name', 'delta.dataSkippingNumIndexedCols' = '0', "
    "'delta.enableChangeDataFeed' = 'false')"
)


def tables_in(job: Job, schema: str) -> set[str]:
    """In lower case. A schema that is missing has none."""
    try:
        return {row.tableName.lower() for row in job.rows(f"SHOW TABLES IN {schema}") if not row.isTemporary}
    except Exception as error:
        if is_missing(error):
            return set()
        raise


def prefix_of(plan: Plan) -> str:
    return f"starsmith_stage_{hashlib.sha256(plan.table.lower().encode()).hexdigest()[:10]}"


def staged_up_to(plan: Plan, run: int, tables: set[str]) -> list[str]:
    """The stages that were made to become that run or an earlier one. No later claim can be for them."""
    numbered = ((name, re.match(rf"{prefix_of(plan)}_(\d+)_", name)) for name in sorted(tables))
    return [name for name, found in numbered if found and int(found[1]) <= run]


def drop(job: Job, tables: list[str]) -> None:
    for name in tables:
        try:
            job.sql(f"DROP TABLE IF EXISTS {job.work_table(name)}")
        except Exception:
            # Two runs may drop it at once.
            if name in tables_in(job, job.work):
                raise


class Stages:
    """The stages of one attempt at a table's next run. No other run reads them until this one has claimed it."""

    def __init__(self, job: Job, plan: Plan, run: int) -> None:
        self.job = job
        self.stem = f"{prefix_of(plan)}_{run}_{new_token()}"
        self.tables: list[str] = []

    def write(self, query: str) -> tuple[str, str]:
        """Runs the query, and gives a query for its rows and the name of the table that holds them."""
        name = f"{self.stem}_{len(self.tables)}"
        self.tables.append(name)
        frame = self.job.sql(query)
        frame.createOrReplaceTempView(name)
        # Delta cannot store a column that is nothing but an untyped NULL.
        typed = {each.name: not isinstance(each.dataType, NullType) for each in frame.schema}
        stored = ", ".join(quote(column) for column, has_type in typed.items() if has_type) or "1 AS __row"
        self.job.sql(f"CREATE TABLE {self.job.work_table(name)} {STORAGE} AS SELECT {stored} FROM {name}")
        shown = ", ".join(
            quote(column) if has_type else f"NULL AS {quote(column)}" for column, has_type in typed.items()
        )
        return f"SELECT {shown} FROM {self.job.work_table(name)}", name

    def rows_in(self, name: str) -> int:
        """The history can say, which spares Delta the work of opening a table that is empty."""
        table = self.job.work_table(name)
        latest = commits_of(self.job, table, 1)[0]
        return latest.added_rows if latest.version == 0 and latest.added_rows is not None else self.job.count(table)

    def drop(self) -> None:
        drop(self.job, self.tables)
        self.tables = []
