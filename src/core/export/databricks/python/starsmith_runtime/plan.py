"""One table's statements, from its script, with the facts about them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NotRequired, TypedDict


class Column(TypedDict):
    name: str
    type: str
    nullable: bool
    comment: NotRequired[str]


class Shape(TypedDict):
    """The table as the catalog should hold it."""

    view: bool
    comment: NotRequired[str]
    columns: list[Column]
    properties: dict[str, str]
    history: NotRequired[str]
    renamedFrom: NotRequired[str]


class MemoryColumn(TypedDict):
    name: str
    type: NotRequired[str]


class Hashes(TypedDict):
    """A column that stands for source rows or keys."""

    column: str
    # In a run over every key, this stage has all the hashes that are still of use.
    neededIn: NotRequired[str]
    # Gives a stored row's hash from the table's columns `of`.
    value: NotRequired[str]
    of: NotRequired[list[str]]


class Memory(TypedDict):
    """A table of the work schema. A column with no type takes the source's."""

    name: str
    columns: list[MemoryColumn]
    hashes: NotRequired[Hashes]


class PlanInput(TypedDict):
    name: str
    table: str
    # Only Silver has one.
    source: NotRequired[str]
    # Those that the load reads, where the design can tell.
    columns: NotRequired[list[str]]


class Logic(TypedDict):
    """Hashes of what decides the rows."""

    table: str
    columns: dict[str, str]
    renamed: dict[str, str]
    steps: str
    # Whether the load keeps its events up to date. The marks of an earlier job may not say.
    keepsEvents: NotRequired[bool]


class Takeover(TypedDict):
    table: str
    columns: list[str]


class ListedGrant(TypedDict):
    """The only ones who are to have the privilege."""

    table: str
    privilege: str
    principals: list[str]


class Notebook(TypedDict):
    notebook: str
    arguments: dict[str, str]
    timeout: int


@dataclass(frozen=True)
class Step:
    kind: str
    title: str
    sql: str
    # The file and line of its statement.
    place: str = ""
    part: str = ""
    when: list[str] | None = None
    unless: str | None = None
    name: str = ""
    names: list[str] = field(default_factory=list)
    action: str = "fail"
    message: str = ""
    rejects: bool = False
    defines: str | None = None
    # Where the query starts in the statement of a view, if it can be defined by that alone.
    query_at: int = 0
    writes: str | None = None
    creates_view: bool = False
    # Its rows are keys that follow from the inputs' changes.
    follows_changes: bool = False

    @property
    def writes_at_once(self) -> bool:
        return self.kind == "run" and self.defines is None

    def __str__(self) -> str:
        return f'"{self.title}" ({self.place})' if self.place else f'"{self.title}"'


@dataclass(frozen=True)
class Plan:
    table: str
    # The table as the statements name it.
    target: str
    depends_on: list[str]
    inputs: list[PlanInput]
    key: list[str]
    # The columns that its definition gives.
    defined: list[str]
    memory: list[Memory]
    logic: Logic
    volatile: bool
    edited: bool
    # Whether every stored row must be one that the definition gives.
    exact: bool
    shape: Shape
    # The tables that release 0.1 may have left in Gold, and what each step of the part `takeover` reads of them.
    released: list[str]
    takeovers: list[Takeover]
    # Whether it has a mask or a row filter.
    hides_values: bool
    grants: list[ListedGrant]
    notebooks: dict[str, list[Notebook]]
    spark_settings: dict[str, str]
    steps: list[Step]
    main: str | None = None
    external: str | None = None
    manual: bool = False
    unloadable: str | None = None

    def part(self, name: str) -> list[Step]:
        return [step for step in self.steps if step.part == name]

    @cached_property
    def views(self) -> set[str]:
        """The temporary views that its steps define."""
        return {name.lower() for step in self.steps if (name := step.defines or step.name)}


def in_snake_case(facts: dict[str, Any]) -> dict[str, Any]:
    return {"".join(f"_{c.lower()}" if c.isupper() else c for c in key): value for key, value in facts.items()}


def read_plan(facts: dict[str, Any], script_name: str, script: str) -> Plan:
    """Each step says how many lines of the script lie before its statement, and how many that has."""
    lines, end, steps = script.split("\n"), 0, []
    for step in map(in_snake_case, facts["steps"]):
        before, own = step.pop("lines")
        start, end = end + before, end + before + own
        steps.append(
            Step(**step, sql="\n".join(lines[start:end]).removesuffix(";"), place=f"{script_name}:{start + 1}")
        )
    return Plan(**{**in_snake_case(facts), "steps": steps})
