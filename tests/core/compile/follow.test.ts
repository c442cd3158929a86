import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HISTORY, table } from '../../support/design';
import { rowsOf, runDesign } from '../../support/loading';
import { expectedRows } from './history-model';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1), endOnFailure: true };

const day = (at) => `2024-01-${at + 10}`;
const many = (item, count) => fc.array(item, { minLength: count, maxLength: count });
const [id, at] = [fc.nat(14), fc.nat(9)];
const change = fc.record({ id, at, city: fc.constantFrom('a', 'b'), deleted: fc.nat(4).map((n) => n === 0) });
const batch = fc.record({ changes: many(change, 20), sales: many(fc.record({ id, at }), 30) });

const fact = (name, columns, load, rest) =>
  table(name, `sk ${columns}`, {
    key: 'n',
    references: { sk: 'dim_c(sk)' },
    ...rest,
    load: {
      source: 'sales',
      incremental: { column: 'n' },
      lookups: { sk: { match: { id: 'id' }, as_of: 'at' } },
      ...load,
    },
  });

const star = (type) => [
  table('dim_c', `sk ${type}!, id INT, city STRING, ${HISTORY}`, {
    key: 'sk',
    business: 'id',
    scd_type: 2,
    load: { source: 'changes', sequence_by: 'at', delete_when: 'deleted', unknown_member: true },
  }),
  fact('fact_kept', `${type}!, n INT, id INT, at TIMESTAMP`),
  fact('fact_bare', `${type}!, n INT`),
  fact('fact_keyless', `${type}!, n INT`, { incremental: undefined }, { key: undefined }),
  fact('fact_summed', `${type}!, total BIGINT`, {}, { key: 'sk', lineage: { total: 'sum(n)' } }),
];

function versionOf(versions, sale) {
  const found = versions.find(({ id, from, to }) => id === sale.id && from <= sale.at && (to === null || sale.at < to));
  return found ? `${found.id},${day(found.from)}` : '-1,1900-01-01';
}

test.each(['STRING', 'INT'])('with %s keys, every sale points at the version of its time after every batch', (type) =>
  fc.assert(
    fc.asyncProperty(many(batch, 3), async (drawn) => {
      const numbered = drawn.map(({ sales }, index) => sales.map((sale, n) => ({ ...sale, n: 100 * index + n })));
      const batches = drawn.map(({ changes }, index) => ({
        silver: {
          changes: ['id,at,city,deleted', ...changes.map((c) => [c.id, day(c.at), c.city, c.deleted])].join('\n'),
          sales: ['n,id,at', ...numbered[index].map((sale) => [sale.n, sale.id, day(sale.at)])].join('\n'),
        },
      }));
      async function afterBatch({ batch: { number } }) {
        const versions = expectedRows(
          2,
          drawn.slice(0, number).flatMap(({ changes }) => changes),
        );
        const sales = numbered.slice(0, number).flat();
        const totals = new Map();
        for (const sale of sales)
          totals.set(versionOf(versions, sale), (totals.get(versionOf(versions, sale)) ?? 0) + sale.n);
        const joined = (name, value) =>
          rowsOf(`${name} f LEFT JOIN dim_c d USING (sk)`, `d.id, d.effective_from, ${value}`);
        for (const name of ['fact_kept', 'fact_bare', 'fact_keyless']) {
          expect(await joined(name, 'n'), name).toEqual(
            sales.map((sale) => `${versionOf(versions, sale)},${sale.n}`).sort(),
          );
        }
        expect(await joined('fact_summed', 'total')).toEqual([...totals].map(String).sort());
      }
      const run = await runDesign({ tables: star(type), batches }, { hooks: { afterBatch } });
      expect(run.batches.map(({ failed }) => failed)).toEqual([false, false, false]);
    }),
    RUNS,
  ),
);
