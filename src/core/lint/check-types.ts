import type { ScriptTranslator } from '../emulator';
import type { Model, Problem, Table } from '../model';
import { findTable } from '../model';
import { mainRelation, resolveTable } from '../spec';
import { SqlError } from '../sql';
import { withoutSwitchedOff } from './lint';
import { isTyped, type Probe, type Probes, probesOf } from './type-probes';

/** Other errors may come of a function that only Spark has, or of a column that a source does not declare. */
const REFUSED_BY_SPARK =
  /^(DATATYPE_MISMATCH\.(BINARY_OP_|CAST_|DATA_DIFF_|FILTER_|IN_SUBQUERY_|UNEXPECTED_INPUT_)|INCOMPATIBLE_COLUMN_TYPE)/;

function hasLogic({ sourceSql, load, columns }: Table): boolean {
  const { skip, pre_run, post_run } = load.checks ?? {};
  const texts = [sourceSql, load.where, load.delete_when, skip, pre_run, post_run];
  return (
    texts.some(Boolean) ||
    Boolean(load.joins?.some(({ condition }) => condition)) ||
    columns.some(({ lineage }) => lineage?.logic ?? lineage?.aggregationLogic)
  );
}

function refusals({ setUp, source, ofRows, checks }: Probes, translator: ScriptTranslator): Problem[] {
  const errorOf = (statement: string) => {
    try {
      return void translator.translate(statement);
    } catch (error) {
      if (error instanceof SqlError) return error;
      throw error;
    }
  };
  const problemsOf = ({ subject, at }: Probe, error?: SqlError): Problem[] =>
    error && REFUSED_BY_SPARK.test(error.errorClass)
      ? [{ rule: 'logic-type', severity: 'error', message: `${subject} has a type error: ${error.message}`, at }]
      : [];
  for (const statement of setUp) errorOf(statement);
  const unreadable = errorOf(source.query);
  const others = unreadable ? checks : [...ofRows, ...checks];
  return [...problemsOf(source, unreadable), ...others.flatMap((probe) => problemsOf(probe, errorOf(probe.query)))];
}

interface Checked {
  readonly model: Pick<Model, 'sources' | 'settings'>;
  readonly goldInputs: readonly Table[];
  readonly problems: readonly Problem[];
}

const checked = new WeakMap<Table, Checked>();

const stillHolds = ({ model: before, goldInputs }: Checked, model: Model) =>
  before.sources === model.sources &&
  before.settings === model.settings &&
  goldInputs.every((input) => findTable(model, input.name) === input);

async function checkTable(model: Model, table: Table): Promise<readonly Problem[]> {
  const known = checked.get(table);
  if (known && stillHolds(known, model)) return known.problems;
  const spec = isTyped(mainRelation({ model, table })) ? resolveTable(model, table).spec : undefined;
  if (!spec || spec.write.kind === 'external') return [];
  const { ScriptTranslator } = await import('../emulator/script-translator');
  const problems = refusals(probesOf(spec), new ScriptTranslator());
  const goldInputs = spec.inputs.flatMap(({ relation }) => relation.owner ?? []);
  checked.set(table, { model: { sources: model.sources, settings: model.settings }, goldInputs, problems });
  return problems;
}

/** The type errors in users' logic over tables of declared types. The translator loads only if there is such logic. */
export async function checkTypes(model: Model): Promise<Problem[]> {
  const suspects = model.tables.filter((table) => table.loadSql === undefined && hasLogic(table));
  return withoutSwitchedOff(model, (await Promise.all(suspects.map((table) => checkTable(model, table)))).flat());
}
