import type { Command } from '../edit/commands';
import type { Place, Problem, Severity, YamlPath } from '../model/problem';
import type { Column, Model, Table } from '../model/types';
import type { ProjectFiles } from '../project/files';

export interface Fix {
  readonly title: string;
  readonly command: Command;
}

export interface LintProblem extends Problem {
  readonly fix?: Fix;
}

export interface Finding {
  readonly message: string;
  readonly at: Place;
  readonly fix?: Fix;
}

export interface Rule {
  readonly name: string;
  readonly severity: Severity;
  /** What it checks, in a few words. */
  readonly title: string;
  check(model: Model, files: ProjectFiles): Finding[];
}

export const finding = (table: Table, path: YamlPath | undefined, message: string, fix?: Fix): Finding => ({
  message,
  at: { file: table.file, path: path ?? ['table_name'] },
  ...(fix && { fix }),
});

/** For a check that reads one table alone: it runs again only when that table changes. */
export function eachTable(check: (table: Table) => Finding[]): Rule['check'] {
  const known = new WeakMap<Table, Finding[]>();
  return (model) =>
    model.tables.flatMap((table) => {
      const findings = known.get(table) ?? check(table);
      known.set(table, findings);
      return findings;
    });
}

export const retype = (table: Table, column: Column, type: string): Fix => ({
  title: `Change the type to ${type}`,
  command: { type: 'updateColumn', file: table.file, column: column.name, patch: { type } },
});
