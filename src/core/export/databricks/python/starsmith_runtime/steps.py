"""The four kinds of step: run, bind, assert and skip_if."""

import re

from pyspark.sql import functions

from .design import JobError
from .job import literal

SHOWN_ROWS = 10
COMMENTS = r"(?:\s|--[^\n]*\n|/\*.*?\*/)*"
TEMPORARY_VIEW = re.compile(
    COMMENTS + r"CREATE\s+(?:OR\s+REPLACE\s+)?TEMP(?:ORARY)?\s+VIEW\s+(\w+|`(?:[^`]|``)+`)", re.IGNORECASE | re.DOTALL
)


def view_of(step):
    """The temporary view that a step defines, if it does."""
    found = TEMPORARY_VIEW.match(step["sql"])
    return found and found[1]


def writes(step):
    return step["kind"] == "run" and not view_of(step)


def as_text(frame):
    """Spark spells each value, so that neither Python's types nor its time zone come into it."""
    numbered = frame.toDF(*(f"c{index}" for index in range(len(frame.columns))))
    return numbered.select(*(functions.col(name).cast("string").alias(name) for name in numbered.columns))


def offending_rows(frame):
    """Rows that fail come first, so that no number of warnings can hide one."""
    names = [name.lower() for name in frame.columns]
    text = as_text(frame)
    if "__action" in names:
        text = text.orderBy(functions.lower(f"c{names.index('__action')}").eqNullSafe("warning"))
    return [dict(zip(names, row, strict=True)) for row in text.limit(SHOWN_ROWS).collect()]


def describe(row):
    cells = [f"{name}={literal(value)}" for name, value in row.items() if name not in ("__action", "__message")]
    return "  " + " ".join(filter(None, [row.get("__message"), ", ".join(cells)]))


class Steps:
    """Runs the steps of one plan, and holds what they bind."""

    def __init__(self, job, table):
        self.job = job
        self.table = table
        self.bound = {}

    def perform(self, step):
        """Returns whether the plan goes on. Raises when a check fails."""
        frame = self.job.sql(step["sql"], self.bound)
        if step["kind"] == "skip_if" and frame.limit(1).count() > 0:
            self.job.log(self.table, f"skipped: {step['title']}")
            return False
        if step["kind"] == "bind":
            row = as_text(frame).first()
            self.bound[step["name"]] = literal(row[0] if row else None)
        elif step["kind"] == "assert":
            self.check(step, offending_rows(frame))
        elif writes(step):
            self.log_counts(step, frame)
        return True

    def check(self, step, rows):
        if not rows:
            return
        report = "\n".join([step["message"], *map(describe, rows)])
        if any((row.get("__action") or step["action"]).lower() != "warning" for row in rows):
            raise JobError(report)
        self.job.log(self.table, f"warning: {report}")

    def log_counts(self, step, frame):
        row = frame.first() if frame.columns else None
        counts = {name: count for name, count in (row.asDict() if row else {}).items() if name.startswith("num_")}
        told = ", ".join(f"{count} {name[4:].removesuffix('_rows')}" for name, count in counts.items())
        self.job.log(self.table, f"{step['title']} ({told})" if told else step["title"])
