"""Compares deployed tables with the design."""

import re
from dataclasses import dataclass

from pyspark.errors import AnalysisException

from .job import literal, quote

HISTORY_PROPERTY = "starsmith.history"
MIGRATE = "Write the migration with `starsmith diff OLD NEW --format sql`, run it, and run set-up again."
# What Spark shows for a property whose name or value looks like a secret.
REDACTED = "*********(redacted)"
INTEGERS = ["tinyint", "smallint", "int", "bigint"]
WIDER = {
    "tinyint": ["smallint", "int", "bigint", "double"],
    "smallint": ["int", "bigint", "double"],
    "int": ["bigint", "double"],
    "float": ["double"],
    "date": ["timestamp_ntz"],
}


@dataclass
class Difference:
    table: str
    message: str
    # The statements that end the difference and lose nothing. None when it takes a migration.
    fix: list[str] | None = None

    def __str__(self):
        return f"{self.table}: {self.message}"


def plain_type(text):
    return re.sub(r"[\s`]", "", text).lower()


def type_of(field):
    return plain_type(field.metadata.get("__CHAR_VARCHAR_TYPE_STRING") or field.dataType.simpleString())


def digits(kind):
    """Before and after the point. Delta takes an integer for a decimal of 10 digits, or of 20."""
    if kind in INTEGERS:
        return (20 if kind == "bigint" else 10), 0
    found = re.fullmatch(r"decimal\((\d+),(\d+)\)", kind)
    return found and (int(found[1]) - int(found[2]), int(found[2]))


def widens(old, new):
    if new.startswith("decimal") and digits(old):
        return all(after >= before for before, after in zip(digits(old), digits(new), strict=True))
    return new in WIDER.get(old, [])


def lengthens(old, new):
    before, after = (re.fullmatch(r"varchar\((\d+)\)", kind) for kind in (old, new))
    return bool(before) and (new == "string" or (bool(after) and int(after[1]) > int(before[1])))


def live_fields(job, name):
    """By name in lower case; None when there is no such table."""
    try:
        return {field.name.lower(): field for field in job.spark.table(job.table(name)).schema}
    except AnalysisException as error:
        if re.search(r"TABLE_OR_VIEW_NOT_FOUND|SCHEMA_NOT_FOUND", str(error)):
            return None
        raise


def type_differences(job, name, column, field):
    old, new = type_of(field), plain_type(column.get("type") or type_of(field))
    if old == new:
        return
    alter = f"ALTER TABLE {job.table(name)}"
    fix = [f"{alter} ALTER COLUMN {quote(field.name)} TYPE {column['type']}"]
    if widens(old, new) and job.project["can"]["widenTypes"]:
        fix.insert(0, f"{alter} SET TBLPROPERTIES ('delta.enableTypeWidening' = 'true')")
    elif not lengthens(old, new):
        fix = None
    yield Difference(name, f"{field.name} is {old.upper()}, and the design has {column['type']}", fix)


def column_differences(job, shape, fields):
    """What a load cannot work with. The order counts, because INSERT goes by position."""
    name, columns = shape["name"], shape["columns"]
    alter = f"ALTER TABLE {job.table(name)}"
    wanted = [column["name"].lower() for column in columns]
    for extra in (field.name for key, field in fields.items() if key not in wanted):
        yield Difference(name, f"it has a column {extra}, which the design lacks")
    order = [key for key in fields if key in wanted]
    for index, (key, column) in enumerate(zip(wanted, columns, strict=True)):
        place = f"AFTER {quote(columns[index - 1]['name'])}" if index else "FIRST"
        if key not in fields:
            comment = f" COMMENT {literal(column['comment'])}" if column.get("comment") else ""
            add = f"{alter} ADD COLUMNS ({quote(column['name'])} {column.get('type')}{comment} {place})"
            safe = column.get("type") and column.get("nullable", True)
            yield Difference(name, f"it lacks the column {column['name']}", [add] if safe else None)
        else:
            yield from type_differences(job, name, column, fields[key])
            if order[index] != key:
                move = f"{alter} ALTER COLUMN {quote(column['name'])} {place}"
                yield Difference(name, f"{column['name']} is in another place", [move])
            order.remove(key)
        order.insert(index, key)


def detail_differences(job, shape, fields):
    name = shape["name"]
    for column in shape["columns"]:
        field = fields.get(column["name"].lower())
        if not field:
            continue
        alter = f"ALTER TABLE {job.table(name)} ALTER COLUMN {quote(field.name)}"
        if field.metadata.get("comment", "") != column.get("comment", ""):
            fix = [f"{alter} COMMENT {literal(column.get('comment', ''))}"]
            yield Difference(name, f"{field.name} has another comment", fix)
        if column["nullable"] and not field.nullable:
            yield Difference(name, f"{field.name} refuses NULL, and the design allows it", [f"{alter} DROP NOT NULL"])
        elif field.nullable and not column["nullable"]:
            if job.spark.sql(f"SELECT 1 FROM {job.table(name)} WHERE {quote(field.name)} IS NULL").first():
                yield Difference(name, f"{field.name} holds NULL, and the design refuses it")
            elif job.project["can"]["setNotNull"]:
                yield Difference(name, f"{field.name} allows NULL, and the design refuses it", [f"{alter} SET NOT NULL"])


def set_properties(job, name, properties):
    pairs = ", ".join(f"{literal(key)} = {literal(value)}" for key, value in properties.items())
    return f"ALTER TABLE {job.table(name)} SET TBLPROPERTIES ({pairs})"


def property_differences(job, plan):
    name, wanted = plan["table"], plan["shape"]["properties"]
    live = {row[0]: row[1] for row in job.spark.sql(f"SHOW TBLPROPERTIES {job.table(name)}").collect()}
    built, history = live.get(HISTORY_PROPERTY), plan["shape"].get("history")
    if built and built not in (history, REDACTED):
        yield Difference(name, f"its rows were built as ({built}), and the design has ({history or 'no history'})")
    elif history and not built:
        wanted = {**wanted, HISTORY_PROPERTY: history}
    changed = {key: value for key, value in wanted.items() if live.get(key) not in (value, REDACTED)}
    if changed:
        yield Difference(name, f"the properties {', '.join(changed)} differ", [set_properties(job, name, changed)])
    comment = plan["shape"].get("comment", "")
    if (job.spark.catalog.getTable(job.table(name)).description or "") != comment:
        yield Difference(name, "it has another comment", [f"COMMENT ON TABLE {job.table(name)} IS {literal(comment)}"])


def load_differences(job, plan):
    """What stands in the way of a load."""
    for shape in [plan["shape"], *plan["sideTables"]]:
        fields = live_fields(job, shape["name"])
        if fields is None:
            yield Difference(shape["name"], "it does not exist", [])
        elif not shape.get("view"):
            yield from column_differences(job, shape, fields)


def differences(job, plan):
    """Everything. A table that does not exist has an empty fix, because the plan's own set-up makes it."""
    name, shape = plan["table"], plan["shape"]
    try:
        fields = live_fields(job, name)
    except AnalysisException:
        if not shape["view"]:
            raise
        return [Difference(name, "the view no longer fits what it reads", [])]
    if fields is None:
        old = shape.get("renamedFrom")
        if old and live_fields(job, old) is not None:
            return [Difference(name, f"it is still called {old}")]
        return list(load_differences(job, plan))
    is_view = job.spark.catalog.getTable(job.table(name)).tableType == "VIEW"
    if is_view != shape["view"]:
        return [Difference(name, f"it is a {'view' if is_view else 'table'}, and in the design it is not")]
    if is_view:
        same = list(fields) == [column["name"].lower() for column in shape["columns"]]
        return [] if same or not shape["columns"] else [Difference(name, "the view has other columns", [])]
    return [*property_differences(job, plan), *load_differences(job, plan), *detail_differences(job, shape, fields)]
