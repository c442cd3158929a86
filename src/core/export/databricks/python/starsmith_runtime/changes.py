"""The changes to a table between two versions, in the form of a change feed, by the cheapest means that it allows."""

from dataclasses import dataclass, field
from itertools import groupby

from pyspark.sql.types import StructField, StructType

from .job import Job
from .quoting import literal, quote, quoted
from .versions import Commit, Kind, Snapshot, Versions

MOST_STRETCHES = 12
MOST_NEW_FILES = 2000
MOST_BROADCAST_ROWS = 100_000


@dataclass(frozen=True)
class Changes:
    """`query` has the table's columns, `_change_type` and `_commit_version`."""

    query: str
    # For the log.
    means: str
    # Each `_change_type` that it may have.
    types: set[str]
    # None when only running the query would tell.
    rows: int | None
    # Whether a row that an UPDATE replaced can be told from one that was deleted.
    tells_updates: bool = True
    is_feed: bool = False


@dataclass
class Stretch:
    """Commits of one kind, after version `start` and up to version `end`."""

    start: int
    end: int
    kind: Kind
    commits: list[Commit] = field(default_factory=list)

    @property
    def loss(self) -> str:
        """The `_change_type` of a row that it took away."""
        return "delete" if self.kind == "delete" else "update_preimage"


def comparable(column: StructField) -> str:
    """Spark cannot group by a map or a variant."""
    kind = column.dataType.simpleString()
    return f"to_json(array({quote(column.name)}))" if "map<" in kind or "variant" in kind else quote(column.name)


def sized(query: str, rows: int) -> str:
    """Spark cannot tell the size of a feed, and would shuffle the whole of a table that is joined to one."""
    return f"SELECT /*+ BROADCAST(few) */ * FROM (\n{query}\n) AS few" if rows <= MOST_BROADCAST_ROWS else query


def as_now(now: StructType, then: StructType) -> str:
    """A select list that gives the rows of an earlier version today's columns."""
    earlier = {column.name.lower(): column for column in then}

    def value(column: StructField) -> str:
        old = earlier.get(column.name.lower())
        if old and old.dataType == column.dataType:
            return quote(column.name)
        return (
            f"CAST({quote(column.name) if old else 'NULL'} AS {column.dataType.simpleString()}) AS {quote(column.name)}"
        )

    return ", ".join(map(value, now))


def stretches_of(commits: list[Commit], waves: list[int]) -> list[Stretch]:
    """No stretch crosses the end of a wave. Where there would be too many, each wave is one."""

    def wave(commit: Commit) -> int:
        return sum(commit.version > end for end in waves)

    def joined(group: list[Commit]) -> Stretch:
        kinds = {commit.kind for commit in group} - {"quiet"}
        removing = kinds - {"append"}
        kind: Kind = "mixed" if len(removing) > 1 else next(iter(removing or kinds), "quiet")
        return Stretch(group[0].version - 1, group[-1].version, kind, group)

    for key in (lambda commit: (wave(commit), commit.kind), wave):
        stretches = [each for _, group in groupby(commits, key) if (each := joined(list(group))).kind != "quiet"]
        if len(stretches) <= MOST_STRETCHES:
            break
    return stretches


class ChangeReader:
    def __init__(self, job: Job, versions: Versions, snapshot: Snapshot) -> None:
        self.job = job
        self.versions = versions
        self.snapshot = snapshot
        self.schema = job.spark.table(snapshot.view).schema
        self.views = {snapshot.pin.version: snapshot.view}

    def at(self, version: int) -> str:
        if version not in self.views:
            self.views[version] = self.versions.view_at(self.snapshot.table, version)
        return self.views[version]

    def rows_at(self, version: int, *more: str) -> str:
        view = self.at(version)
        return f"SELECT {', '.join([as_now(self.schema, self.job.spark.table(view).schema), *more])} FROM {view}"

    def check_files(self, version: int) -> None:
        """Raises if VACUUM has taken a file of that version. A plain count would be answered from the log."""
        if version != self.snapshot.pin.version:
            self.job.count(f"{self.at(version)} WHERE monotonically_increasing_id() >= 0")

    def inserted_by(self, version: int) -> str:
        return self.rows_at(version, "'insert' AS _change_type", f"{version}L AS _commit_version")

    def from_feed(self, commits: list[Commit]) -> Changes:
        feed = self.versions.feed(self.snapshot, commits[0].version, commits[-1].version)
        rows = sum(feed.counts.values())
        query = sized(f"SELECT * FROM {feed.view}", rows)
        return Changes(query, "its change feed", set(feed.counts), rows, is_feed=True)

    def new_files(self, stretch: Stretch) -> tuple[str, int] | None:
        """The rows that were appended, and their number. None unless the history confirms that number."""
        counts = [commit.added_rows for commit in stretch.commits]
        if None in counts or any(commit.kind != "append" for commit in stretch.commits):
            return None
        before, after = (set(self.job.spark.table(self.at(end)).inputFiles()) for end in (stretch.start, stretch.end))
        names = [literal(path.rsplit("/", 1)[-1]) for path in sorted(after - before)]
        if len(names) > MOST_NEW_FILES:
            return None
        inserts = "'insert' AS _change_type", f"{stretch.end}L AS _commit_version"
        columns = as_now(self.schema, self.job.spark.table(self.at(stretch.end)).schema)
        query = (
            f"SELECT {', '.join([columns, *inserts])} FROM {self.snapshot.table} VERSION AS OF {stretch.end} "
            f"WHERE _metadata.file_name IN ({', '.join(names) or 'NULL'})"
        )
        rows = self.job.count(f"({query})")
        return (query, rows) if rows == sum(filter(None, counts)) else None

    def comparison(self, stretch: Stretch) -> str:
        """Copy for copy. A column that only one of the versions has, as after a rename, makes no difference."""
        ends = stretch.start, stretch.end
        for version in ends:
            self.check_files(version)
        before, after = ({name.lower() for name in self.job.spark.table(self.at(end)).columns} for end in ends)
        shared = [column for column in self.schema if column.name.lower() in before & after]
        grouped = {column.name for column in shared if comparable(column) == quote(column.name)}
        values = (
            quote(name) if name in grouped else f"first({quote(name)}, TRUE) AS {quote(name)}"
            for name in self.schema.names
        )
        gone = literal(stretch.loss)
        return f"""SELECT {quoted(self.schema.names)}, if(__net > 0, 'insert', {gone}) AS _change_type, {stretch.end}L AS _commit_version
FROM (
  SELECT {", ".join(values)}, sum(__sign) AS __net
  FROM ({self.rows_at(stretch.start, "-1 AS __sign")} UNION ALL {self.rows_at(stretch.end, "1 AS __sign")})
  GROUP BY {", ".join(map(comparable, shared))} HAVING __net <> 0
) LATERAL VIEW explode(sequence(1, abs(__net))) AS __copy"""

    def from_versions(self, commits: list[Commit], waves: list[int]) -> Changes:
        stretches = stretches_of(commits, waves)
        appended = [self.new_files(stretch) if stretch.kind == "append" else None for stretch in stretches]
        queries = [
            new[0] if new else self.comparison(stretch) for stretch, new in zip(stretches, appended, strict=True)
        ]
        is_compared = None in appended
        return Changes(
            "\nUNION ALL\n".join(queries),
            "a comparison of two versions" if is_compared else "the files that are new",
            types={"insert", *(stretch.loss for stretch in stretches if stretch.kind != "append")},
            rows=None if is_compared else sum(new[1] for new in appended if new),
            tells_updates=all(stretch.kind != "mixed" for stretch in stretches),
        )
