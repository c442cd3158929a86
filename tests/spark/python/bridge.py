"""Serves one JVM to the tests: a JSON request on each line of standard input, and a JSON answer for each."""

import contextlib
import json
import os
import re
import sys
import tempfile
import threading
from pathlib import Path

import local_spark
import other_tools

import scripts


def run_statements(spark, statements):
    """The rows of the last one."""
    session = spark.newSession()
    rows = [session.sql(statement).collect() for statement in statements][-1]
    return [[None if value is None else str(value) for value in row] for row in rows]


def evaluate(spark, queries):
    session = spark.newSession()

    def answer(query):
        try:
            frame = session.sql(query)
            row = frame.toDF("value").selectExpr("CAST(value AS STRING)").first()
            return {"value": row[0], "type": frame.schema[0].dataType.simpleString()}
        except Exception as error:  # noqa: BLE001
            found = re.search(r"\[([A-Z_0-9.]+)\]", str(error))
            return {"error": found[1] if found else str(error)[:200]}

    return [answer(query) for query in queries]


ON_SPARK = {
    "sql": run_statements,
    "evaluate": evaluate,
    "script": scripts.run_script,
    "resume": scripts.resume,
    "plainScript": scripts.run_plain_script,
    "connectScript": scripts.run_through_connect,
}


def serve(warehouse, jar_cache):
    # The JVM inherits descriptor 1 and prints to it.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    scripts.capture_output()
    spark = local_spark.start(warehouse, jar_cache, local_spark.for_tests(is_long="STARSMITH_LONG_RUN" in os.environ))
    lock = threading.Lock()

    def handle(id, name, arguments):
        try:
            work = ON_SPARK.get(name)
            answer = {"result": work(spark, **arguments) if work else getattr(other_tools, name)(**arguments)}
        except Exception as error:  # noqa: BLE001
            answer = {"error": f"{type(error).__name__}: {error}"[:3000]}
        with lock:
            print(json.dumps({"id": id, **answer}), file=answers, flush=True)

    for line in sys.stdin:
        threading.Thread(target=handle, kwargs=json.loads(line), daemon=True).start()
    spark.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="starsmith-spark-") as folder, contextlib.chdir(folder):
        serve(Path(folder) / "warehouse", Path(sys.argv[1]))
