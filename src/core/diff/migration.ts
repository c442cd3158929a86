import { fillSchemas } from '../export/deploy/schemas';
import { commentLines } from '../export/sql/comment';
import type { Model } from '../model/types';
import { type Diff, isChange, type Section } from './change';

export interface MigrationOptions {
  readonly allowDataLoss?: boolean;
}

export const losesData = ({ statements }: Section) => statements.some((statement) => statement.losesData);

export const allowedStatements = ({ statements }: Section, model: Model, { allowDataLoss }: MigrationOptions) =>
  statements.flatMap(({ sql, losesData }) => (losesData && !allowDataLoss ? [] : fillSchemas(sql, model.settings)));

const WITHHELD =
  'Left out, because it loses data. To have it, use --allow-data-loss, or tick the box in Compare versions.';
const HEADER =
  'Run this migration once, with the merge job paused, and stop at the first error.\nThen export, deploy and run the set-up job.';

/** `model` is the new design, whose settings name the schemas. */
export function migrationScript({ migration }: Diff, model: Model, options: MigrationOptions = {}): string {
  const turnedOn = new Set<string>();
  const isRepeat = (sql: string) => / SET TBLPROPERTIES /.test(sql) && turnedOn.size === turnedOn.add(sql).size;
  const sections = migration.map((section) => {
    const heading = isChange(section) ? `${section.table} (${section.impact}): ${section.message}` : section.message;
    const statements = allowedStatements(section, model, options).filter((sql) => !isRepeat(sql));
    const withheld = losesData(section) && !options.allowDataLoss ? [commentLines(WITHHELD)] : [];
    return [commentLines(heading), ...withheld, ...statements.map((sql) => `${sql};`)].join('\n');
  });
  return `${[commentLines(migration.length > 0 ? HEADER : 'Nothing has changed.'), ...sections].join('\n\n')}\n`;
}
