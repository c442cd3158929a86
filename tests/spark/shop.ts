import { columns, filesOf, HISTORY, table } from '../support/design';
import { Lakehouse } from './lakehouse';

const SOURCES = {
  customers: columns('id INT', 'town STRING', 'at TIMESTAMP'),
  sales: columns('id INT', 'buyer INT', 'sold TIMESTAMP', 'amount INT'),
};

export const customers = (load, key = 'STRING', more = '') =>
  table('dim_customer', `customer_key ${key}!, id INT, town STRING, ${more}${HISTORY}`, {
    key: 'customer_key',
    business: 'id',
    scd_type: 2,
    load: { source: 'customers', sequence_by: 'at', first_valid_from: '1900-01-01', unknown_member: true, ...load },
  });

export const sales = (load) =>
  table('fact_sales', 'id INT!, amount INT!', { key: 'id', load: { source: 'sales', ...load } });

export const star = (dimension = customers()) => [
  dimension,
  table('fact_sales', `id INT!, customer_key ${dimension.columns[0].type}!, buyer INT, sold TIMESTAMP, amount INT!`, {
    key: 'id',
    references: { customer_key: 'dim_customer(customer_key)' },
    load: { source: 'sales', lookups: { customer_key: { match: { id: 'buyer' }, as_of: 'sold' } } },
  }),
];

export const january = (day) => `TIMESTAMP '2024-01-${String(day).padStart(2, '0')}'`;

export const SALES = 'SELECT id, amount FROM ${gold}.fact_sales';
export const VERSIONS = 'SELECT id, town, day(effective_to) FROM ${gold}.dim_customer WHERE id > 0';
export const SOLD_IN =
  'SELECT s.id, c.town FROM ${gold}.fact_sales AS s LEFT JOIN ${gold}.dim_customer AS c USING (customer_key)';

export const shopFiles = (tables, { kind = 'changes', files } = {}) =>
  filesOf({
    tables,
    files: {
      ...Object.fromEntries(
        Object.entries(SOURCES).map(([name, columns]) => [`sources/${name}.yaml`, JSON.stringify({ kind, columns })]),
      ),
      ...files,
    },
  });

/** A lakehouse with customers and sales, which tests write to by hand. */
class Shop extends Lakehouse {
  /** Each is a customer, a town and a day of January. */
  move = (...moves) =>
    this.rows(
      `INSERT INTO \${silver}.customers VALUES ${moves.map(([id, town, day]) => `(${id}, '${town}', ${january(day)})`)}`,
    );

  /** Each is a sale, its amount, its buyer and a day of January. */
  sell = (...sold) => this.rows(`INSERT INTO \${silver}.sales VALUES ${saleRows(...sold)}`);
}

export const saleRows = (...sold) =>
  sold.map(([id, amount, buyer = 1, day = 15]) => `(${id}, ${buyer}, ${january(day)}, ${amount})`).join();

export async function openShop(context, tables, options = {}) {
  const shop = await new Shop(context, options.runner).deploy(shopFiles(tables, options));
  const read = Object.entries(SOURCES).filter(([name]) => tables.some(({ load }) => load.source === name));
  await shop.createSources(read, options.storage);
  return shop;
}

/** Patterns for the statements of a run, in their order. */
export const STATEMENTS = {
  stage: '^CREATE TABLE .*starsmith_stage',
  claim: '^(UPDATE|MERGE INTO) \\S*starsmith_runs',
  publish: '^MERGE INTO \\S*\\.(dim_customer|fact_sales) ',
  remember: '^MERGE INTO \\S*__events ',
  write: '^(CREATE TABLE|CREATE SCHEMA|ALTER|UPDATE|MERGE|INSERT|DELETE|DROP|REORG)\\b',
};
