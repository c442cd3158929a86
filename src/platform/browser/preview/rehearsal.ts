import type { SparkSession } from '../../../core/emulator';
import { Workbench } from '../../../core/preview';
import { readProject } from '../../../core/project';

const FILES = new Map(
  Object.entries({
    'yaml/dim_shop.yaml': `table_name: dim_shop
scd_type: 2
primary_key: {columns: [shop_key]}
business_key: {columns: [id]}
load: {source: shops, sequence_by: at, unknown_member: true}
columns:
  - {name: shop_key, type: STRING, nullable: false}
  - {name: id, type: BIGINT, nullable: false}
  - {name: city, type: STRING}
  - {name: effective_from, type: TIMESTAMP, nullable: false}
  - {name: effective_to, type: TIMESTAMP}
  - {name: is_current, type: BOOLEAN, nullable: false}`,
    'samples/shops/1.csv': 'id,city,at\n1,Oslo,2025-01-01\n',
    'samples/shops/2.csv': 'id,city,at\n1,Rome,2025-02-01\n',
  }),
);

/** DuckDB's code is compiled as it first runs, so a small load ahead of time halves the first real one. */
export async function rehearse(session: SparkSession): Promise<void> {
  const workbench = new Workbench(async () => session);
  workbench.setProject(FILES, readProject(FILES).model);
  await workbench.overview({ table: 'dim_shop' });
  await session.reset();
}
