import type { Command } from '../edit/commands';
import type { Suggestion } from './suggestions/suggestion';
import type { TableChange } from './table-commands';

/** The import and the accepted suggestions, as one undo step. */
export const importCommand = (changes: readonly TableChange[], accepted: readonly Suggestion[]): Command => ({
  type: 'batch',
  label: 'import',
  commands: [...changes.flatMap((change) => change.commands), ...accepted.map((suggestion) => suggestion.command)],
});
