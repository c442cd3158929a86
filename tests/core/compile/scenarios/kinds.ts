import { HISTORY, table } from '../../../support/design';

const source = (name, text) => ({ [`sources/${name}.yaml`]: text });
const sales = (columns, load, rest) => table('fact_sales', columns, { ...rest, load: { source: 'sales', ...load } });
const batch = (silver, after, rest) => ({
  silver: typeof silver === 'string' ? { sales: silver } : silver,
  gold: { fact_sales: after },
  ...rest,
});

const BY_DAY = [sales('day INT, total BIGINT', {}, { key: 'day', lineage: { total: 'sum(amount)' } })];
const CITY = { lineage: { city: { silver_table: 'shops', silver_column: 'city' } } };
const withCity = (join) =>
  sales(
    'id INT, shop STRING, city STRING',
    { joins: [{ source: 'shops', using: ['shop'], ...join }] },
    { key: 'id', ...CITY },
  );
const many = (count) => `id\n${Array.from({ length: count }, (_, id) => id).join('\n')}`;

export const KINDS = [
  {
    name: 'a fact over the whole state loses the rows that leave it',
    tables: [sales('id INT, amount INT', {}, { key: 'id' })],
    files: source('sales', 'kind: state'),
    batches: [batch('id,amount\n1,10\n2,20', 'id\n1\n2'), batch('id,amount\n2,2', 'id,amount\n2,2')],
  },
  {
    name: 'a state that is cut short stops the run, and half of it may go',
    tables: [sales('id INT', {}, { key: 'id' })],
    files: source('sales', 'kind: state'),
    batches: [
      batch(many(102), many(102)),
      batch(many(50), many(102), { fails: /more than half.* 102,52$/ }),
      batch(many(51), many(51)),
    ],
  },
  {
    name: 'allow_mass_removal lets a run empty the table',
    tables: [sales('id INT', { allow_mass_removal: true }, { key: 'id' })],
    files: source('sales', 'kind: state'),
    batches: [batch(many(3), many(3)), batch('id', 'id')],
  },
  {
    name: 'a source with a key counts a moved sale once',
    tables: BY_DAY,
    files: source('sales', 'kind: changes\nkey: [id]'),
    batches: [
      batch('id,day,amount\n1,1,1000\n2,1,5', 'day,total\n1,1005'),
      batch('id,day,amount\n1,2,10', 'day,total\n1,5\n2,10'),
      batch('id,day,amount\n2,2,5', 'day,total\n2,15'),
    ],
  },
  {
    name: 'a total is not recomputed from a part of its group',
    tables: BY_DAY,
    files: source('sales', 'kind: batch'),
    batches: [
      batch('id,day,amount\n1,1,10', 'day,total\n1,10'),
      batch('id,day,amount\n2,2,20', 'day,total\n1,10\n2,20'),
      batch('id,day,amount\n3,1,30', 'day,total\n1,10\n2,20', { fails: /some of its rows have left sales/ }),
    ],
  },
  {
    name: 'a key that comes back to another group after its row has left stops the run',
    tables: BY_DAY,
    files: source('sales', 'kind: batch\nkey: [id]'),
    batches: [
      batch('id,day,amount\n1,1,10', 'day,total\n1,10'),
      batch('id,day,amount\n2,2,20', 'day,total\n1,10\n2,20'),
      batch('id,day,amount\n1,3,10', 'day,total\n1,10\n2,20', { fails: /would count twice.* 1$/ }),
    ],
  },
  {
    name: 'rows that differ only in their microseconds are told apart',
    tables: [sales('id INT, seen TIMESTAMP', {}, { key: 'id' })],
    batches: [
      batch('id,seen\n1,2024-01-01 10:00:00.000002', 'id\n1'),
      batch('id,seen\n1,2024-01-01 10:00:00.000001', 'seen\n2024-01-01 10:00:00.000001'),
    ],
  },
  ...[
    [{}, 'Rome'],
    [{ follow: false }, 'Oslo'],
  ].map(([join, city]) => ({
    name: `a fact with the join ${JSON.stringify(join)} has ${city} once the shop has moved`,
    tables: [withCity(join)],
    files: source('shops', 'kind: state\ncolumns: {shop: STRING, city: STRING}'),
    batches: [
      batch({ sales: 'id,shop\n1,a\n2,b', shops: 'shop,city\na,Oslo' }, 'id,city\n1,Oslo\n2,'),
      batch({ shops: 'shop,city\na,Rome\nb,Bern' }, `id,city\n1,${city}\n2,Bern`),
    ],
  })),
  {
    name: 'a join that would repeat rows is named',
    tables: [withCity()],
    batches: [
      batch({ sales: 'id,shop\n1,a', shops: 'shop,city\na,Oslo\na,Rome' }, 'id', {
        fails: /join to shops finds several rows.* a,2$/,
      }),
    ],
  },
  {
    name: 'a value that does not fit is named with its row and its column',
    tables: [sales('id INT, amount DECIMAL(4,2)', {}, { key: 'id', lineage: { amount: 'price * 100' } })],
    files: source('sales', 'columns: {id: INT, price: INT}'),
    batches: [batch('id,price\n7,5', 'id', { fails: /7,amount is 500, which does not fit DECIMAL\(4,2\)$/ })],
  },
  {
    name: 'a state corrected to an earlier time takes its event back, and a later one opens a version',
    tables: [
      table('dim_shop', `sk STRING!, id INT, city STRING, ${HISTORY}`, {
        key: 'sk',
        business: 'id',
        scd_type: 2,
        load: { source: 'shops', sequence_by: 'at' },
      }),
    ],
    files: source('shops', 'kind: state'),
    batches: [
      ['Oslo,2024-03-01', 'Oslo,2024-03-01'],
      ['Rome,2024-02-01', 'Rome,2024-02-01'],
      ['Bern,2024-05-01', 'Rome,2024-02-01\nBern,2024-05-01'],
    ].map(([row, versions]) => ({
      silver: { shops: `id,city,at\n1,${row}` },
      gold: { dim_shop: `city,effective_from\n${versions}` },
    })),
  },
  {
    name: 'tables of one name in two schemas are two sources',
    tables: [
      sales(
        'id INT, city STRING',
        { source: 'erp.orders', joins: [{ source: 'desk.orders', alias: 'notes', using: ['id'] }] },
        { key: 'id', lineage: { city: { silver_table: 'desk.orders', silver_column: 'city' } } },
      ),
    ],
    batches: [batch({ 'erp.orders': 'id,city\n1,Oslo', 'desk.orders': 'id,city\n1,Rome' }, 'id,city\n1,Rome')],
  },
];
