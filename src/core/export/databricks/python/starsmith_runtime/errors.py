"""Errors that tell their cause in full, and what to make of Spark's."""

import re

from pyspark.errors import AnalysisException


class JobError(Exception):
    """The job cannot go on. `detail` may show values from the data, so the log table gets only the `headline`."""

    def __init__(self, headline: str, *detail: str) -> None:
        super().__init__("\n".join([headline, *detail]))
        self.headline = headline


class Overlap(JobError):
    def __init__(self) -> None:
        super().__init__("Another run loaded this table at the same time, so this one gave way. Nothing is lost.")


def conditions_of(error: BaseException) -> list[str]:
    """Spark's names for the error and its causes, such as TABLE_OR_VIEW_NOT_FOUND."""
    return re.findall(r"\[([A-Z][A-Z_0-9]{4,})[A-Z_0-9.]*\]", str(error))


def is_missing(error: BaseException) -> bool:
    return not {"TABLE_OR_VIEW_NOT_FOUND", "SCHEMA_NOT_FOUND", "DELTA_TABLE_NOT_FOUND"}.isdisjoint(conditions_of(error))


def is_conflict(error: BaseException) -> bool:
    return any(name.startswith("DELTA_CONCURRENT") for name in conditions_of(error))


def is_gone(error: BaseException) -> bool:
    """Whether Delta refuses an earlier version, or has lost one of its files. That comes as a bare Java error."""
    return isinstance(error, AnalysisException) or bool(
        re.search("FILE_NOT_EXIST|FileNotFound|DELTA_TRUNCATED|DELTA_VERSION|RETENTION", str(error))
    )


def brief(error: BaseException) -> str:
    """The message without the JVM's stack and the query's plan."""
    text = re.split(r"\n+JVM stacktrace:|\n\s+at [\w$./]+\(|;\n'?[A-Z]", str(error))[0]
    return re.sub(r"^An error occurred while calling .*\n: ", "", text).strip()


def as_job_error(error: Exception, doing: str = "It") -> JobError:
    if isinstance(error, JobError):
        return error
    name = next(iter(conditions_of(error)), type(error).__name__)
    return JobError(f"{doing} failed with {name}.", brief(error))
