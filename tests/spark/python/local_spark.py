"""A local Spark with Delta, on loopback. For the tests, it is tuned for many statements on tiny tables."""

import os
import socket
import sys
from pathlib import Path

from pyspark.sql import SparkSession

JAVA_OPTIONS = [
    "-XX:ReservedCodeCacheSize=384m",
    "-XX:+UseParallelGC",
    "-Xms3g",
    "-Xmn1g",
    "-XX:MetaspaceSize=512m",
    # Spark and Delta note a call site for every expression and RDD, from stacks hundreds of frames deep.
    "-XX:MaxJavaStackTraceDepth=12",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-Djdk.lang.Process.launchMechanism=vfork" if sys.platform == "linux" else "",
    "-Duser.timezone=UTC",
]

# None of these changes a result: they trade throughput on large data for a short start of each query.
SPEED = {
    "spark.ui.retainedJobs": "10",
    "spark.ui.retainedStages": "10",
    "spark.sql.ui.retainedExecutions": "10",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.maxPlanStringLength": "200",
    "spark.default.parallelism": "1",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.codegen.cache.maxEntries": "2000",
    "spark.sql.artifact.isolation.enabled": "false",
    "spark.sql.dataFrameQueryContext.enabled": "false",
    "spark.python.sql.dataFrameDebugging.enabled": "false",
    "spark.sql.lightweightPlanChangeValidation": "false",
    "spark.sql.subexpressionElimination.enabled": "false",
    "spark.sql.optimizer.dynamicPartitionPruning.enabled": "false",
    "spark.sql.optimizer.runtime.bloomFilter.enabled": "false",
    "spark.sql.inMemoryColumnarStorage.compressed": "false",
    "spark.sql.parquet.compression.codec": "none",
    "spark.sql.parquet.columnarReaderBatchSize": "128",
    "spark.buffer.pageSize": "256k",
    "spark.broadcast.checksum": "false",
    "spark.shuffle.checksum.enabled": "false",
    "spark.broadcast.compress": "false",
    "spark.shuffle.compress": "false",
    "spark.databricks.delta.snapshotPartitions": "1",
    # Each log that Delta keeps holds on to its session's plans, and the default of 10,000 fills the heap.
    "spark.databricks.delta.delta.log.cacheSize": "100",
    "spark.databricks.delta.autoCompact.enabled": "false",
    "spark.databricks.delta.optimizeWrite.enabled": "false",
    "spark.databricks.delta.properties.defaults.checkpointInterval": "1000",
    "spark.databricks.delta.fileSizeHistogramMetrics.enabled": "false",
    "spark.databricks.delta.allFilesInCrc.enabled": "true",
}


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def for_tests(*, is_long: bool = False) -> dict[str, str]:
    # The optimising compiler repays its own cost only in a long run.
    compilers = [] if is_long else ["-XX:TieredStopAtLevel=1"]
    return {
        **SPEED,
        "spark.driver.memory": "8g" if is_long else "3g",
        "spark.driver.extraJavaOptions": " ".join([*compilers, *JAVA_OPTIONS]),
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": str(free_port()),
    }


def builder(warehouse: Path, jar_cache: Path, tuning: dict[str, str] | None) -> SparkSession.Builder:
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    os.environ["PYSPARK_PYTHON"] = sys.executable
    settings = {
        **(tuning or for_tests()),
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.driver.host": "127.0.0.1",
        "spark.jars.ivy": str(jar_cache),
        "spark.jars.ivySettings": str(Path(__file__).with_name("ivysettings.xml")),
        "spark.log.level": "OFF",
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.warehouse.dir": str(warehouse),
    }
    return SparkSession.builder.master("local[2]").config(map=settings)


def start(warehouse: Path, jar_cache: Path, tuning: dict[str, str] | None = None) -> SparkSession:
    # The environment of the pipelines has Delta's jars, and not its Python package.
    from delta import configure_spark_with_delta_pip

    return configure_spark_with_delta_pip(builder(warehouse, jar_cache, tuning)).getOrCreate()
