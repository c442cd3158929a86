import { columns, design } from '../../../support/design';

export const dimension = (name, own = [], more = {}) => ({
  table_name: `dim_${name}`,
  primary_key: { columns: [`${name}_key`] },
  columns: columns(`${name}_key BIGINT!`, ...own),
  ...more,
});

/** A key is `column table`, and points at that table's primary key. */
export const keys = (...specs) =>
  specs.map((spec) => spec.split(' ')).map(([column, table]) => ({ columns: [column], references: table }));

export const fact = (name, own, foreignKeys = [], more = {}) => ({
  table_name: `fact_${name}`,
  foreign_keys: keys(...foreignKeys),
  columns: columns(...foreignKeys.map((spec) => `${spec.split(' ')[0]} BIGINT`), ...own),
  ...more,
});

const calendar = dimension('date', ['date DATE!', 'year INT', 'month INT', 'month_name STRING'], {
  load: { pattern: 'date', unknown_member: true },
  hierarchies: [{ name: 'calendar', levels: ['year', 'month_name', 'date'] }],
});

/** Roles, a snowflake, a hierarchy of rows, a weighted bridge, a level and calculated measures. */
export const BANK = design([
  calendar,
  dimension('account', ['opened_key BIGINT'], { foreign_keys: keys('opened_key dim_date') }),
  dimension('person', ['manager_key BIGINT'], { foreign_keys: keys('manager_key dim_person') }),
  {
    table_name: 'bridge_holder',
    foreign_keys: keys('account_key dim_account', 'person_key dim_person'),
    load: { weight: { column: 'share', within: ['account_key'] } },
    columns: columns('account_key BIGINT', 'person_key BIGINT', 'share DOUBLE'),
  },
  fact(
    'balance',
    [
      { name: 'balance', type: 'DECIMAL(12,2)', aggregation: 'SUM', additivity: 'semi_additive' },
      { name: 'rate', type: 'DOUBLE', additivity: 'non_additive' },
      'fee DECIMAL(12,2)',
    ],
    ['booked_key dim_date', 'day_key dim_date', 'account_key dim_account'],
    {
      measures: [
        { name: 'balance', over: 'day_key', format: { type: 'currency', currency: 'EUR' } },
        { name: 'yield', expression: '(balance - fee) * 2 / balance + 1', format: 'percent' },
        { name: 'fee_each', expression: 'fee / balance_rows' },
      ],
    },
  ),
  fact('payment', ['fee DECIMAL(12,2)'], ['day_key dim_date', 'booked_key dim_date']),
]);

export const TEXT = 'It\'s "odd" ]] #(lf) ```\n\n\ttable pwned\rmeasure pwned = 1 // \\';
export const NAME = '"it\'s] = #(lf) ``` // x: "';

/** Text that would be code in TMDL, DAX or M, and names that come out alike. */
export const AWKWARD = design(
  [
    dimension(NAME, [{ name: NAME, type: 'STRING', description: TEXT }, 'a_b INT', 'A__b INT'], {
      description: TEXT,
      hierarchies: [{ name: 'a_b', levels: [NAME] }],
    }),
    dimension('measures'),
    dimension('GoldSchema'),
    fact('measures', [{ name: NAME, type: 'INT', description: TEXT }, 'fee INT', 'total_fee INT'], [], {
      foreign_keys: [{ columns: ['fee'], references: 'dim_measures' }],
    }),
  ],
  { 'starsmith.yaml': { format: 2, name: `../${NAME}`, catalog: `${NAME}\n` } },
);

const BIN = ['site STRING', 'bin STRING'];
const toBin = (own, theirs) => ({ columns: own, references: `dim_bin(${theirs})` });

/** Keys of several columns: in two roles, in another order, onwards from a dimension, and of every type. */
export const DEPOT = design([
  {
    table_name: 'dim_bin',
    primary_key: { columns: ['site', 'bin'] },
    columns: columns(...BIN, 'lot INT', 'price DECIMAL(9,2)', 'day DATE', 'cold BOOLEAN', 'code CHAR(3)'),
    foreign_keys: [{ columns: ['lot', 'price', 'day', 'cold', 'code'], references: 'dim_lot' }],
  },
  {
    table_name: 'dim_lot',
    primary_key: { columns: ['lot', 'price', 'day', 'cold', 'code'] },
    columns: columns('lot BIGINT', 'price DECIMAL(9,4)', 'day TIMESTAMP', 'cold BOOLEAN', 'code CHAR(5)'),
  },
  fact('move', [...BIN, 'to_bin STRING', 'units INT'], [], {
    foreign_keys: [toBin(['site', 'bin'], 'site, bin'), { ...toBin(['site', 'to_bin'], 'site, bin'), role: 'target' }],
  }),
  fact('count', BIN, [], { foreign_keys: [toBin(['bin', 'site'], 'bin, site')] }),
]);
