"""Runs the exported job beside a hand-written one, and prints what Spark's tasks spent on each."""

import argparse
import contextlib
import io
import json
import runpy
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import local_spark
from by_hand import HandWrittenJob
from silver import Silver

RUNS = 3
# Spark's defaults but for these, which fit its parallelism to two cores.
SETTINGS = {
    "spark.sql.shuffle.partitions": "4",
    "spark.databricks.delta.snapshotPartitions": "2",
    "spark.ui.retainedStages": "100000",
    "spark.driver.memory": "6g",
}


@dataclass
class Cost:
    cpu: float
    megabytes: float
    rows_read: int


class Described:
    """A session that names Spark's jobs after the statement that they are for."""

    def __init__(self, spark):
        self.spark = spark

    def __getattr__(self, name):
        return getattr(self.spark, name)

    def sql(self, text):
        self.spark.sparkContext.setLocalProperty("spark.jobGroup.id", " ".join(text.split())[:140])
        return self.spark.sql(text)


class Meter:
    def __init__(self, spark, profile):
        self.spark, self.profile = spark, profile
        self.seen = set()
        self.new_stages()

    def new_stages(self):
        """Each with the statement that it ran for."""
        context = self.spark.sparkContext._jsc.sc()
        context.listenerBus().waitUntilEmpty()
        store, jvm = context.statusStore(), self.spark._jvm
        mapper = jvm.org.apache.spark.status.api.v1.JacksonMessageWriter().mapper()
        jobs = json.loads(mapper.writeValueAsString(store.jobsList(None)))
        statements = {stage: job.get("jobGroup", "") for job in jobs for stage in job["stageIds"]}
        no_quantiles = self.spark.sparkContext._gateway.new_array(jvm.double, 0)
        stages = json.loads(mapper.writeValueAsString(store.stageList(None, False, False, no_quantiles, None)))
        new = [(stage, statements.get(stage["stageId"], "")) for stage in stages if stage["stageId"] not in self.seen]
        self.seen.update(stage["stageId"] for stage in stages)
        return new[::-1]

    def measure(self, label, work):
        # Each real run reads Delta's logs anew. In one JVM, the first job would read Silver's for both.
        self.spark._jvm.org.apache.spark.sql.delta.DeltaLog.clearCache()
        self.new_stages()
        work()
        stages = self.new_stages()
        cpu, rows, written = Counter(), Counter(), Counter()
        for stage, statement in stages:
            cpu[statement] += stage["executorCpuTime"] / 1e9
            rows[statement] += stage["inputRecords"]
            written[statement] += stage["outputBytes"] / 1e6
        cost = Cost(cpu.total(), written.total(), rows.total())
        print(f"{label}: {cost.cpu:.1f} s, {cost.megabytes:.1f} MB, {cost.rows_read:,} rows read", file=sys.stderr)
        for statement in cpu if self.profile else []:
            print(
                f"  {cpu[statement]:5.2f} s {rows[statement]:10,} {written[statement]:5.1f} MB  {statement}",
                file=sys.stderr,
            )
        return cost


class Lakehouse:
    def __init__(self, spark, meter, bundle, name, facts, batch_facts):
        self.spark, self.meter, self.name = spark, meter, name
        self.source = bundle / "src" / "bench_gold"
        self.silver = Silver(spark, f"{name}_silver", facts // 10, facts, batch_facts // 10, batch_facts)
        self.first = meter.measure(f"{name}, first load", self.load)
        self.by_hand = HandWrittenJob(Described(spark), f"{name}_silver", f"{name}_by_hand", f"{name}_gold")

    def script(self, script, **parameters):
        schemas = {"silver_schema": f"{self.name}_silver", "gold_schema": f"{self.name}_gold"}
        with contextlib.redirect_stdout(io.StringIO()) as output:
            runpy.run_path(str(self.source / script), {"spark": Described(self.spark), **schemas, **parameters})
        return output.getvalue()

    def load(self):
        """Both tasks of the merge job."""
        self.script("merge_gold_tables.py")
        self.script("validate_gold.py", after_load=True)

    def batches(self, label, runs=RUNS, days_late=0, deliver=True):
        """The median cost of our job and of the other."""
        costs = []
        for _ in range(runs):
            if deliver:
                self.silver.deliver(days_late)
            jobs = {"ours": self.load, "by hand": self.by_hand.run}
            costs.append([self.meter.measure(f"{self.name}, {label}, {who}", job) for who, job in jobs.items()])
        return [Cost(*map(median, zip(*(vars(run[who]).values() for run in costs), strict=True))) for who in (0, 1)]

    def check_definitions(self):
        verdict = self.script("validate_gold.py", compare=True)
        if verdict.count("equals its definition") != 2:
            sys.exit(verdict)

    def check_by_hand(self):
        """Until a row comes late, both jobs give the same tables."""
        for table in ("dim_customer", "fact_sales"):
            query = "SELECT count(*), sum(CAST(xxhash64(*) AS DECIMAL(38))) FROM {}." + table
            ours, theirs = (self.spark.sql(query.format(f"{self.name}_{who}")).first() for who in ("gold", "by_hand"))
            if ours != theirs:
                sys.exit(f"The two jobs disagree on {table}.")

    def versions(self):
        schemas = [f"{self.name}_gold", f"{self.name}_gold_work"]
        names = [
            f"{s}.{row.tableName}"
            for s in schemas
            for row in self.spark.sql(f"SHOW TABLES IN {s}").collect()
            if not row.isTemporary
        ]
        return {name: self.spark.sql(f"DESCRIBE HISTORY {name} LIMIT 1").first().version for name in names}


def ratio(ours, theirs, limit):
    return f"{ours / theirs:.1f} times; at most {limit}, {'met' if ours <= limit * theirs else '**missed**'}"


def row(label, ours, theirs, verdict):
    figures = (f"{cost.cpu:.1f} s, {cost.megabytes:.1f} MB" for cost in (ours, theirs))
    print(f"| {label} | {' | '.join(figures)} | {verdict} |", flush=True)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("jar_cache", type=Path)
    parser.add_argument("--facts", type=int, default=2_000_000)
    parser.add_argument("--profile", action="store_true", help="show what each statement spent")
    given = parser.parse_args()
    spark = local_spark.start(given.folder / "warehouse", given.jar_cache, SETTINGS)
    meter, bundle, batch = Meter(spark, given.profile), given.folder / "bundle", given.facts // 100

    small = Lakehouse(spark, meter, bundle, "small", given.facts // 10, batch)
    small.batches("to warm the JVM", runs=2)
    large = Lakehouse(spark, meter, bundle, "large", given.facts, batch)
    large.batches("to warm the JVM", runs=1)
    daily, tenth = large.batches("daily"), small.batches("daily")
    large.check_by_hand()
    before = large.versions()
    idle = large.batches("nothing new", runs=1, deliver=False)
    written = [name.rpartition(".")[2] for name, version in large.versions().items() if version != before[name]]
    late = large.batches("late rows", days_late=50)
    large.silver.turn_feed_off()
    unfed = large.batches("no feed")
    small.check_definitions()
    large.check_definitions()

    print("| Batch | Task CPU and bytes written | By hand | Against the target |\n| --- | --- | --- | --- |")
    cpu, size = (
        ratio(*(getattr(cost, name) for cost in daily), limit) for name, limit in (("cpu", 2), ("megabytes", 3))
    )
    row("Daily, with the change feed", *daily, f"CPU {cpu}. Bytes {size}")
    row("The same with late dimension rows", *late, ratio(late[0].cpu, late[1].cpu, 3))
    row("Daily, with no change feed", *unfed, ratio(unfed[0].cpu, unfed[1].cpu, 6))
    row("Nothing new", *idle, f"{idle[0].rows_read:,} rows read, and a commit to {', '.join(written)}")
    row("Daily, into tables a tenth the size", *tenth, f"The full size costs {ratio(daily[0].cpu, tenth[0].cpu, 3)}")
    print(f"| First load | {large.first.cpu:.1f} s, {large.first.megabytes:.1f} MB | | |")


if __name__ == "__main__":
    main()
