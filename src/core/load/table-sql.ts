import type { Model, Table } from '../model/types';
import { type LoadContext, openContext } from './context';
import { tableDdl } from './ddl';
import { withSpecialColumns } from './fabricks/job';
import { followsFabricks } from './fabricks/load';
import { generateLoad, printLoad } from './generate';
import { joinsBeforeGrouping } from './lookups/join';
import { shapeOf, sourceExpressions } from './shape';
import { editableSource } from './source/editable-source';
import { aggregates } from './source/recipe';

export interface TableSql {
  readonly ddl: string;
  /** Valid as `sql/<table>.sql`. */
  readonly source: string;
  /** Valid as `sql/<table>.load.sql`. */
  readonly load: string;
}

function sourceText(context: LoadContext): string {
  const { copied, data, lookups } = shapeOf(context);
  const grouped = copied.some((column) => aggregates(context.table, column));
  const request = grouped
    ? {
        columns: data,
        lookups: (input: Parameters<typeof joinsBeforeGrouping>[1]) => joinsBeforeGrouping(lookups, input),
      }
    : { columns: copied };
  return editableSource(
    context,
    followsFabricks(context.table) ? withSpecialColumns(context, request) : request,
    sourceExpressions(context),
  );
}

/** The texts that the editors show: the user's own where there is one, else the generated one, faults and all. */
export function tableSql(model: Model, table: Table): TableSql {
  const { context } = openContext(model, table);
  return {
    ddl: `${tableDdl(model, table)};\n`,
    source: sourceText(context),
    load: table.loadSql ?? printLoad(generateLoad(context)),
  };
}
