"""Takes the sample, and writes the zip: the only thing that this notebook writes."""

import json
import logging
import os
import zipfile
from typing import Any

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from .catalog import (
    ColumnName,
    Link,
    SamplerError,
    Source,
    cause,
    column_shape,
    quote,
    read_gold,
    read_source,
    tables_in,
)
from .history import choose_versions, read_history
from .personal import personal_columns, quoted_values, safe_comment, texts_in
from .rows import Sample, batches_of, links_of
from .settings import DESIGN, SETTINGS
from .stand_ins import StandIns, parse_row, print_value


def setting(name: str) -> str:
    try:
        return str(globals()["dbutils"].widgets.get(name))
    except Exception:  # noqa: BLE001 - there is no such widget, or no dbutils
        return SETTINGS[name]


def count_of(settings: dict[str, str], name: str) -> int:
    if not settings[name].isdecimal() or int(settings[name]) < 1:
        raise SamplerError(f"{name} must be a whole number, 1 or more.")
    return int(settings[name])


def listed_sources(spark: SparkSession, silver: tuple[str, str], tables: str) -> list[Source]:
    """The design's sources and the tables that are asked for. With neither, every table of the schema."""
    sources = [
        Source(each["name"], (each.get("catalog", silver[0]), each.get("schema", silver[1]), each["table"]), each)
        for each in DESIGN["sources"]
    ]
    names = [name.strip() for name in tables.split(",") if name.strip()]
    for name in tables_in(spark, silver) if names == ["*"] or not (names or sources) else names:
        if all(quote(*source.place).lower() != quote(*silver, name).lower() for source in sources):
            is_taken = any(source.id == name.lower() for source in sources)
            sources.append(Source(f"{silver[1]}.{name}" if is_taken else name, (*silver, name), {}))
    return sources


def describe(source: Source, personal: dict[ColumnName, str], originals: set[str]) -> dict[str, Any]:
    columns, lost = [], []
    for name, column in source.fields.items():
        replaced, comment = personal.get((source.id, name)), column.metadata.get("comment")
        safe = None if replaced else safe_comment(comment, originals)
        columns.append({**column_shape(column), "comment": safe, "replaced": replaced})
        lost += [column.name] if comment and not safe else []
    comment = safe_comment(source.comment, originals)
    lost += ["the table"] if source.comment and not comment else []
    notes = [f"Comments that could hold a personal value are left out: those of {', '.join(lost)}."] if lost else []
    return {
        "name": source.name,
        "place": source.place,
        "comment": comment,
        "columns": columns,
        "primaryKey": source.primary_key,
        "foreignKeys": source.foreign_keys,
        "kind": source.kind,
        "kindReason": source.kind_reason,
        "batchedAs": source.batched_as,
        "notes": [*source.notes, *notes],
    }


def take_sample(spark: SparkSession, settings: dict[str, str]) -> dict[str, str]:
    """The files of the zip."""
    keys, batches, most_rows = (count_of(settings, name) for name in ("keys", "batches", "most_rows"))
    current = spark.sql("SELECT current_catalog()").collect()[0][0]
    silver = (settings["silver_catalog"] or current, settings["silver_schema"])
    sources, unread = [], []
    for source in listed_sources(spark, silver, settings["tables"]):
        try:
            read_source(spark, source)
            spark.sql(f"SELECT * FROM {quote(*source.place)} LIMIT 1").collect()
            read_history(spark, source)
            sources.append(source)
        except PySparkException as error:
            unread.append({"name": source.name, "error": cause(error)})
            print(f"{source.name} cannot be read ({cause(error)}).")
    if not sources:
        raise SamplerError(f"No table can be read. Check silver_catalog and silver_schema, now {'.'.join(silver)}.")

    choose_versions(sources, batches)
    stated = [Link(k["child"], tuple(k["columns"]), k["parent"], tuple(k["references"])) for k in DESIGN["links"]]
    links = links_of(sources, stated)
    sample = Sample(spark, sources, links, most_rows)
    for source in sources:
        sample.seed(source, keys)
    sample.take()

    rows = {s.id: {number: list(map(parse_row, texts)) for number, texts in batches_of(s).items()} for s in sources}
    texts = {
        (source.id, name): {
            text for batch in rows[source.id].values() for row in batch for text in texts_in(row[column.name])
        }
        for source in sources
        for name, column in source.fields.items()
    }
    personal = personal_columns(sources, texts, links, DESIGN, settings)
    replaced = {source.id: [name for name in source.fields if (source.id, name) in personal] for source in sources}
    comments = [each for s in sources for each in (s.comment, *(f.metadata.get("comment") for f in s.fields.values()))]
    originals = {text for column in personal for text in texts.get(column, ())}
    for source in sources:
        originals |= quoted_values(spark, source, replaced[source.id], "\n".join(filter(None, comments)))

    stand_ins = StandIns()
    files, described = {}, []
    for position, source in enumerate(sources, 1):
        paths = {}
        for number, batch in rows[source.id].items():
            for column in (source.fields[name] for name in replaced[source.id]):
                for row in batch:
                    row[column.name] = stand_ins.value(row[column.name], column.dataType)
            paths[number] = f"rows/{position}/{number:02}.jsonl"
            files[paths[number]] = "".join(f"{print_value(row)}\n" for row in batch)
        described.append({**describe(source, personal, originals), "batches": paths})
        print(f"\n{source.name}: {sum(map(len, rows[source.id].values()))} rows, in {os.path.dirname(paths[number])}")
        for name in replaced[source.id]:
            print(f"  replaced {name}: {personal[source.id, name]}")
        print(f"  as they are: {', '.join(name for name in source.fields if name not in replaced[source.id])}")
    gold = read_gold(spark, (settings["gold_catalog"] or current, settings["gold_schema"]))
    manifest = {"sampler": 1, "sources": described, "unread": unread, "gold": gold}
    return {"starsmith-sample.json": json.dumps(manifest, indent=2, ensure_ascii=False), **files}


def main() -> None:
    # PySpark would log each error that the sampler expects and handles, such as a catalog with no tags.
    logging.getLogger("SQLQueryContextLogger").disabled = True
    settings = {name: setting(name) for name in SETTINGS}
    files = take_sample(globals().get("spark") or SparkSession.builder.getOrCreate(), settings)
    with zipfile.ZipFile(settings["output"], "w", zipfile.ZIP_DEFLATED) as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    print(f"\nWrote {os.path.abspath(settings['output'])}. Read the columns that are as they are before you share it.")


main()
