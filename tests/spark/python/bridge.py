"""Serves one JVM to the tests: a JSON request on each line of standard input, and a JSON answer for each."""

import contextlib
import importlib
import io
import json
import os
import re
import runpy
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

import local_spark
import other_tools

WRITE = re.compile(r"\s*(MERGE|INSERT|UPDATE|DELETE)\b", re.IGNORECASE)


class Killed(BaseException):
    """No `except Exception` sees it, so the job gets no chance to tidy up, as when its process ends."""


class Doomed:
    """A session that dies right after a number of writes."""

    def __init__(self, spark, writes):
        self.spark = spark
        self.writes = writes

    def __getattr__(self, name):
        return getattr(self.spark, name)

    def sql(self, text):
        frame = self.spark.sql(text)
        self.writes -= bool(WRITE.match(text))
        if self.writes == 0:
            raise Killed
        return frame


class ThreadOutput(threading.local):
    """Stands in for standard output, so that each script's log is its own."""

    def __init__(self):
        self.buffer = io.StringIO()

    def write(self, text):
        return self.buffer.write(text)

    def flush(self):
        pass


def run_statements(spark, statements):
    """The rows of the last one."""
    session = spark.newSession()
    frame = [session.sql(statement) for statement in statements][-1]
    return [[None if value is None else str(value) for value in row] for row in frame.collect()]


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


def import_runtime(script):
    """Every bundle has the same one. Python looks for all of it where it found it first, and that folder will go."""
    folder = Path(script).parent
    sys.path.insert(0, str(folder))
    for module in (folder / "starsmith_runtime").glob("[!_]*.py"):
        importlib.import_module(f"starsmith_runtime.{module.stem}")


def run_script(spark, path, parameters, kill_after_writes=None):
    """As a notebook task would: in a session of its own, with its parameters in widgets."""
    session = spark.newSession()
    import_runtime(path)
    notebooks = []
    scope = {
        "spark": Doomed(session, kill_after_writes) if kill_after_writes else session,
        "dbutils": SimpleNamespace(
            widgets=SimpleNamespace(get=parameters.__getitem__),
            notebook=SimpleNamespace(run=lambda *call: notebooks.append(call)),
        ),
    }
    outcome = {"status": "succeeded"}
    try:
        exec(compile(Path(path).read_text(encoding="utf-8"), path, "exec"), scope)  # noqa: S102
    except Killed:
        outcome = {"status": "killed"}
    except Exception as error:  # noqa: BLE001
        outcome = {"status": "failed", "error": f"{type(error).__name__}: {error}"}
    return {**outcome, "log": sys.stdout.buffer.getvalue(), "notebooks": notebooks}


def run_plain_script(spark, path, arguments=(), variables=None):
    """With no dbutils: as spark-submit would, or with variables as another platform's notebook would."""
    import_runtime(path)
    sys.argv = [path, *arguments]
    runpy.run_path(path, variables and {"spark": spark.newSession(), **variables}, "__main__")
    return sys.stdout.buffer.getvalue()


ON_SPARK = {"sql": run_statements, "evaluate": evaluate, "script": run_script, "plainScript": run_plain_script}


def serve(warehouse, jar_cache):
    # The JVM inherits descriptor 1 and prints to it.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.stdout = ThreadOutput()
    spark = local_spark.start(warehouse, jar_cache)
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
