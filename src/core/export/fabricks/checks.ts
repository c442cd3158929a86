import { fillPlaceholders } from '../../compile';
import { hasName } from '../../model';
import type { UserCheck } from '../../spec';
import { fillIn, isRealMember, placeOf, rowRules } from '../../spec';
import type { Branch, Sql } from '../../sql';
import { bracket, caseOf, gold, lines, literal, NOTHING, ref, select, sql, unionAll, where } from '../../sql';
import { stopsOf } from '../frameworks/stops';
import { readingOf } from '../frameworks/table-query';
import { asDesigned, type Job, type Jobs } from './jobs';
import { exportsMember } from './query';

/** The user's query over Fabricks' tables, with a default for each column that Fabricks wants and it may lack. */
function completed({ query, outputs }: UserCheck, defaults: Record<string, string>, job: Job, jobs: Jobs) {
  const text = fillPlaceholders(query.text, (name) => {
    const input = job.spec.inputs.find((each) => name === `pinned.${each.name}`);
    return name === 'self' ? asDesigned(job).text : input && jobs.place(input.relation).text;
  });
  const supplied = outputs ? [] : Object.entries(defaults);
  const from = lines(
    sql`FROM ${bracket({ text })} AS findings`,
    ...supplied.map(([name, value]) => fillIn(`default${name}`, [sql`${literal(value)} AS ${ref({ name })}`])),
  );
  const has = (name: string) => !outputs || hasName(outputs, name);
  const fallback = literal(defaults.__message ?? '');
  return { from, has, message: has('__message') ? sql`coalesce(CAST(__message AS STRING), ${fallback})` : fallback };
}

/** Fabricks knows only `fail` and `warning`, in lower case, and wants a message with each. */
function userFindings(name: string, check: UserCheck | undefined, job: Job, jobs: Jobs): Sql[] {
  if (!check) return [];
  const { from, has, message } = completed(
    check,
    { __action: 'fail', __message: `The ${name} check returned rows.` },
    job,
    jobs,
  );
  const action = has('__action') ? sql`if(lower(__action) = 'fail', 'fail', 'warning')` : sql`'fail'`;
  const isFinding = has('__action') ? sql`lower(__action) NOT IN ('', 'ok', 'pass', 'success')` : NOTHING;
  return [lines(select([sql`${action} AS __action`, sql`${message} AS __message`]), from, where(isFinding))];
}

function skipQuery(job: Job, jobs: Jobs): Sql[] {
  const { skip } = job.spec.checks;
  if (!skip) return [];
  const { from, message } = completed(skip, { __message: 'The skip query says so.' }, job, jobs);
  return [lines(select([sql`__skip`, sql`${message} AS __message`]), from)];
}

function stopFindings(job: Job, jobs: Jobs): Sql[] {
  const { spec, mode, reloads } = job;
  const replaced = mode === 'complete' || reloads ? { rows: asDesigned(job) } : undefined;
  return stopsOf(spec, readingOf(spec, jobs.place), replaced).map(({ query, message }) =>
    lines(
      select([sql`'fail' AS __action`, sql`${literal(message)} AS __message`]),
      sql`FROM ${bracket(query)} AS found`,
      sql`HAVING count(*) > 0`,
    ),
  );
}

/** Fabricks' tables take any row, so a bad one fails the job afterwards, and Fabricks restores the table. */
function badRows(job: Job): Sql[] {
  const { table, lookups } = job.spec;
  const rules = rowRules(job.spec, 'fail');
  const misses = lookups
    .filter(({ onMiss }) => onMiss === 'fail')
    .map(
      ({ column, dimension }): Branch => [
        sql`${ref(column)} IS NULL`,
        literal(`${column.name}: ${dimension.name} has no such row`),
      ],
    );
  const reason = caseOf([...rules.map(({ breaks, reason }): Branch => [breaks, reason]), ...misses]);
  if (!reason.text) return [];
  const judged = lines(
    select([sql`${reason} AS reason`]),
    sql`FROM ${asDesigned(job)} AS stored`,
    where(isRealMember(table)),
  );
  return [
    lines(
      sql`SELECT 'fail' AS __action, min(reason) AS __message`,
      sql`FROM ${bracket(judged)} AS judged`,
      sql`HAVING count(reason) > 0`,
    ),
  ];
}

/** The job's `check_options`, and the queries that they switch on, by the ending of their files. */
export function checksOf(job: Job, jobs: Jobs, isGenerated: boolean) {
  const { minRows, maxRows, sameCountAs, preRun, postRun } = job.spec.checks;
  const queries = Object.entries({
    skip: skipQuery(job, jobs),
    pre_run: [...userFindings('pre-run', preRun, job, jobs), ...(isGenerated ? stopFindings(job, jobs) : [])],
    post_run: [...userFindings('post-run', postRun, job, jobs), ...(isGenerated ? badRows(job) : [])],
  }).flatMap(([name, parts]) => (parts.length > 0 ? [[name, unionAll(...parts)] as const] : []));
  // Fabricks counts the unknown member, and the design does not.
  const counted = (rows: number | undefined) => (rows && isGenerated && exportsMember(job) ? rows + 1 : rows);
  const other = jobs.find(sameCountAs?.relation.owner);
  return {
    options: {
      min_rows: counted(minRows),
      max_rows: counted(maxRows),
      ...Object.fromEntries(queries.map(([name]) => [name, true])),
    },
    sameCountAs: other ? gold(other.name) : sameCountAs && placeOf(sameCountAs.relation),
    queries,
  };
}
