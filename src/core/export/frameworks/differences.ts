import type { Report } from '../../deploy';
import type { Table, YamlPath } from '../../model';
import { ruleInWords } from '../../model';
import type { LoadSpec } from '../../spec';
import { givesEveryRow, losesRowsInPlace } from './coverage';

/** Whether it applies, what to say, and where in the table's file. */
export type FrameworkGap = readonly [applies: unknown, message: string, path?: YamlPath];

export function warnOf(report: Report, table: Table, differences: readonly FrameworkGap[]): void {
  for (const [applies, message, path] of differences) {
    if (applies) report('warning', table, `${table.name}: ${message}`, path);
  }
}

/** What follows from how Silver is written. `replaces` says that the query's rows take the place of the table's. */
function sourceDifferences(spec: LoadSpec, replaces: boolean): FrameworkGap[] {
  const { main, mapping, leaving, write, order, isComplete } = spec;
  if (!main || isComplete) return [];
  const source = main.relation.name;
  const isConsumed = main.kind === 'batch' && leaving.policy === 'purged';
  const path = ['load', 'source'];
  const goesByArrival = order.sequence.length + order.arrival.length === 0 && main.kind === 'changes';
  return [
    [
      replaces && main.kind === 'changes',
      `each run rebuilds it, so ${source} must keep its rows. The run stops where the stored rows show a purge, which they do not always.`,
      path,
    ],
    [
      goesByArrival &&
        (write.kind === 'history' || write.kind === 'keyed') &&
        !mapping.groups &&
        spec.data.length > spec.key.length,
      `the job stops once ${source} has two rows of a key that differ, where the preview goes by their arrival.`,
      path,
    ],
    [
      spec.lags.some(({ group }) => group) && !givesEveryRow(spec),
      `weights add up to 1 only among the rows that ${source} has now.`,
      ['load', 'weight'],
    ],
    [
      spec.folding && !givesEveryRow(spec),
      `first values, previous values and partial updates see only the rows that ${source} has now.`,
      path,
    ],
    [
      isConsumed && mapping.totals,
      `a group that two deliveries of ${source} share gets the total of the later one alone.`,
      path,
    ],
    [
      isConsumed && !mapping.totals && losesRowsInPlace(spec),
      `a row stays when a later delivery of ${source} gives it another key, or none.`,
      path,
    ],
    ...mapping.joins.flatMap(({ input, follows }, index): FrameworkGap[] => [
      [
        input.kind === 'batch',
        `a row that is written again loses its values from ${input.relation.name} once that delivery is gone.`,
        ['load', 'joins', index],
      ],
      [
        !follows,
        `a row takes the values that ${input.relation.name} has now, despite follow: false.`,
        ['load', 'joins', index],
      ],
    ]),
  ];
}

/** What is lost when a framework writes the rows of one query, whichever framework it is. */
export function sharedDifferences(spec: LoadSpec, framework: string, replaces: boolean): FrameworkGap[] {
  const { table, clocked, roles, mayTouch, isView } = spec;
  const created = clocked.find(({ onlyOnInsert }) => onlyOnInsert)?.column;
  return [
    [table.loadSql !== undefined, `${framework} writes the table itself, so the edited load is not used.`],
    ...sourceDifferences(spec, replaces),
    [
      spec.quarantine,
      `bad rows are left out, but ${framework} keeps no quarantine table and does not say which they are.`,
      ['load', 'bad_rows'],
    ],
    [mayTouch, `${framework} does not apply update_where, and may touch any row.`, ['load', 'update_where']],
    [created && !isView, `${created?.name} is set anew whenever ${framework} writes the row.`, created?.path],
    ...spec.rules.flatMap(({ stated, action }): FrameworkGap[] =>
      stated && (action === 'warn' || (action === 'fail' && stated.rule.unique))
        ? [
            [
              true,
              `${framework} does not check that ${stated.column.name} ${ruleInWords(stated.rule)}.`,
              stated.rule.path,
            ],
          ]
        : [],
    ),
    ...roles.map(({ name, path }): FrameworkGap => [true, `the role's view ${name} is not created.`, path]),
  ];
}
