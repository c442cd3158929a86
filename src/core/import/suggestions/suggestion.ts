import type { Command } from '../../edit/commands';
import type { Model, Table } from '../../model/types';
import type { ImportedTable } from '../importer';

export interface Suggestion {
  readonly title: string;
  readonly reason: string;
  /** It only labels a table, and so is accepted unless the user declines. */
  readonly isLabel: boolean;
  readonly command: Command;
}

/** `model` is the project with the import applied; `arrivals` are its new tables, each with what the input said. */
export type Suggester = (model: Model, arrivals: ReadonlyMap<Table, ImportedTable>) => Suggestion[];
