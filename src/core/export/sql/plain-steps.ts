import type { Plan, Step } from '../../compile';
import { fillPlaceholders, INPUT_VIEWS, placeholdersIn, run } from '../../compile';
import { work } from '../../spec';
import { id, lines, sql } from '../../sql';
import { Inexpressible } from './dialect';

const COUNTS = ['inserted', 'updated', 'deleted'];

const ALLOW_REMOVAL: Step = {
  kind: 'bind',
  names: ['allow_removal'],
  title: 'Change this to TRUE for one run that is meant to remove most of the rows',
  sql: 'SELECT FALSE',
};

/** A script keeps no versions, so it reads every input whole and sees none of their changes. */
function knownFlags({ inputs }: Plan): Map<string, boolean> {
  const always = ['whole', 'blind', ...inputs.map(({ name }) => `lost.${name}`)];
  const never = ['recompute', 'new_logic', 'full_refresh', ...inputs.map(({ name }) => `remapped.${name}`)];
  return new Map([...always, ...never].map((name) => [name, always.includes(name)]));
}

function inputViews({ inputs }: Plan): Map<string, string> {
  const rows = (view: string, table: string) => {
    const more = view === 'arrived' ? ', struct(unseen.*) AS __row, 1 AS __wave' : '';
    return view === 'pinned' ? table : `(SELECT *${more} FROM ${table} AS unseen WHERE FALSE)`;
  };
  const views = INPUT_VIEWS.filter((view) => view !== 'lost' && view !== 'remapped');
  return new Map(inputs.flatMap(({ name, table }) => views.map((view) => [`${view}.${name}`, rows(view, table)])));
}

/** The load with each condition written into its query, and each stage as a table of the work schema. */
export function plainSteps(plan: Plan): Step[] {
  const [flags, views] = [knownFlags(plan), inputViews(plan)];
  const stages = plan.steps.flatMap((step) => (step.kind === 'stage' ? step.name : []));
  const tableOf = (stage: string) => work(`${stage}__staged`);
  const filling = (name: string) =>
    name === 'allow_removal'
      ? 'CAST(${allow_removal} AS BOOLEAN)'
      : (views.get(name) ?? flags.get(name)?.toString().toUpperCase());
  const holds = (name: string) =>
    stages.includes(name)
      ? `EXISTS (SELECT 1 FROM ${id(name).text})`
      : (filling(name) ?? `coalesce(lower(\${${name}}), '') NOT IN ('', '0', 'false')`);

  function conditionOf({ when, unless }: Step): string | boolean {
    if (when?.every((name) => flags.get(name) === false) || flags.get(unless ?? '')) return false;
    const conditions = [
      ...(when && !when.some((name) => flags.get(name)) ? [`(${when.map(holds).join(' OR ')})`] : []),
      ...(unless && !flags.has(unless) ? [`NOT (${holds(unless)})`] : []),
    ];
    return conditions.join(' AND ') || true;
  }

  function plain(step: Step): Step[] {
    const [condition, text] = [conditionOf(step), fillPlaceholders(step.sql, filling)];
    const query = condition === true ? text : `SELECT * FROM (\n${text}\n) AS needed WHERE ${condition || 'FALSE'}`;
    if (step.kind === 'stage') {
      const storage = sql`USING DELTA TBLPROPERTIES ('delta.columnMapping.mode' = 'name')`;
      return [
        run(step.title, lines(sql`CREATE OR REPLACE TABLE ${tableOf(step.name)} ${storage} AS`, { text: query })),
        run('', sql`CREATE OR REPLACE TEMPORARY VIEW ${id(step.name)} AS SELECT * FROM ${tableOf(step.name)}`),
      ];
    }
    if (condition === false && step.kind !== 'bind') return [];
    if (step.kind !== 'run' && step.kind !== 'publish') return [{ ...step, sql: query }];
    // To publish an empty stage changes nothing.
    const isHarmless =
      step.kind === 'publish' && !step.unless && step.when?.every((name) => [...stages, ...COUNTS].includes(name));
    if (condition !== true && !isHarmless) throw new Inexpressible(`"${step.title}" runs only under a condition`);
    return [{ kind: 'run', title: step.title, sql: text }];
  }

  const steps = [...plan.adoption, ...plan.steps].flatMap(plain);
  const drops = stages.map((name, at) => run(at === 0 ? 'Drop what was staged' : '', sql`DROP TABLE ${tableOf(name)}`));
  const asks = steps.some((step) => placeholdersIn(step.sql).includes('allow_removal'));
  return [...(asks ? [ALLOW_REMOVAL] : []), ...steps, ...drops];
}
