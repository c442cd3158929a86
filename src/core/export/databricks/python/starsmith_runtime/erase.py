"""Removes a key from a table and from all that its load remembers."""

from .plan import Plan, Step
from .quoting import literal, quote, quoted
from .run import Run
from .workspace import Workspace

VALUES = "starsmith_erased"

# By table: the stage that says which rows go, and the columns by which it does.
Matches = dict[str, tuple[str, list[str]]]


def matching(columns: list[str]) -> str:
    return " AND ".join(f"t.{quote(name)} <=> s.{quote(name)}" for name in columns)


def deletion(table: str, view: str, columns: list[str]) -> Step:
    statement = f"MERGE INTO {table} AS t USING {view} AS s ON {matching(columns)} WHEN MATCHED THEN DELETE"
    return Step("publish", f"Erase from {table}", statement)


def delete_matches(run: Run, steps: list[Step], matches: Matches) -> None:
    """A run like any other, so a kill or an overlap is safe. A table is left alone if its stage is empty."""
    job = run.job
    try:
        for step in steps:
            run.steps.perform(step)
        found = {table: match for table, match in matches.items() if run.steps.holds(match[0])}
        if found and not job.asked.dry_run:
            run.commit(run.marks, run.publication([deletion(table, *match) for table, match in found.items()]))
    except Exception:
        run.stages.drop()
        raise
    run.stages.drop()
    for table in matches:
        # A deletion vector only hides the rows.
        job.change(run.plan.table, f"Rewrite the files of {table} that held them", f"REORG TABLE {table} APPLY (PURGE)")


def forget_lost_rows(workspace: Workspace, plan: Plan) -> None:
    """The hash of a row that Silver has lost orders nothing. It does not say whose it is, so all such hashes go."""
    job, load = workspace.job, plan.part("load")
    needed = {memory["hashes"]["neededIn"]: memory for memory in plan.memory if "neededIn" in memory.get("hashes", {})}
    if not needed or plan.edited or job.asked.dry_run:
        return
    run = Run(workspace, plan)
    last = max(index for index, step in enumerate(load) if step.name in needed)
    steps = [step for step in load[: last + 1] if step.kind in ("stage", "bind") or step.defines]
    matches: Matches = {}
    for stage, memory in needed.items():
        table, column = job.work_table(memory["name"]), memory["hashes"]["column"]
        query = f"SELECT {quote(column)} FROM {table} AS t LEFT ANTI JOIN {quote(stage)} AS s USING ({quote(column)})"
        matches[table] = (f"{VALUES}_{len(matches)}_{run.stages.stem}", [column])
        steps.append(Step("stage", "Find the hashes of rows that have left", query, name=matches[table][0]))
    run.follow_inputs(steps, whole=True)
    delete_matches(run, steps, matches)


def erase(workspace: Workspace, plan: Plan, key: dict[str, str]) -> int:
    """Gives the number of rows that the table loses."""
    job, run = workspace.job, Run(workspace, plan)
    types = {column["name"]: column["type"] for column in plan.shape["columns"]}
    stored = {run.table: list(types)} | {
        job.work_table(memory["name"]): [column["name"] for column in memory["columns"]] for memory in plan.memory
    }
    named, values, keys = list(key), f"{VALUES}_{run.stages.stem}", f"{VALUES}_keys_{run.stages.stem}"

    def having(columns: list[str]) -> list[str]:
        return [table for table, own in stored.items() if columns and set(columns) <= set(own)]

    def found(rows: str, view: str = values, columns: list[str] = named) -> str:
        return f"{rows} AS t LEFT SEMI JOIN {view} AS s ON {matching(columns)}"

    # The values reach the writes through a stage, so that neither the ledger nor Delta's history holds them.
    cast = ", ".join(f"CAST({literal(value)} AS {types[name]}) AS {quote(name)}" for name, value in key.items())
    steps = [Step("stage", "Stage the values to erase", f"SELECT {cast}", name=values)]
    # A table with a key loses each key whole: every version of it, and what is remembered under the key alone.
    holders = [table for table in having(plan.key) if table in having(named)]
    if holders:
        listed = "\nUNION\n".join(f"SELECT DISTINCT {quoted(plan.key)} FROM {found(table)}" for table in holders)
        steps.append(Step("stage", "Find their keys", listed, name=keys))
    for source in plan.part("source") if set(named) <= set(plan.defined) else []:
        message = "The sources still give this key, so a later load would bring it back. Erase it from them first."
        query = f"SELECT count(*) AS row_count FROM {found(f'({source.sql})')} HAVING count(*) > 0"
        steps.append(Step("assert", "Check that the sources have lost the key", query, message=message))
    matches = dict.fromkeys(having(named), (values, named)) | dict.fromkeys(having(plan.key), (keys, plan.key))
    counted = f"SELECT count(*) FROM {found(run.table, *matches[run.table])}"
    steps.append(Step("bind", "Count the rows", counted, names=["deleted"]))
    for memory in plan.memory:
        if (hashes := memory.get("hashes")) and "of" in hashes:
            # The values themselves find the hash of a key whose rows were erased before.
            rows = [found(run.table, *matches[run.table]), *([values] if set(hashes["of"]) <= set(named) else [])]
            query = "\nUNION\n".join(
                f"SELECT DISTINCT {hashes['value']} AS {quote(hashes['column'])} FROM {each}" for each in rows
            )
            stage = f"{VALUES}_{len(steps)}_{run.stages.stem}"
            steps.append(Step("stage", "Find the hashes of their source keys", query, name=stage))
            matches[job.work_table(memory["name"])] = (stage, [hashes["column"]])
    run.check_masks()
    delete_matches(run, steps, matches)
    return run.counts["deleted"]
