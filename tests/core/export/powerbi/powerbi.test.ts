import { posix } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exampleNames, loadExample } from '../../../../src/core/api/examples';
import { columns, design } from '../../../support/design';
import { exported, messages, projectOf } from '../../../support/exporting';
import { faultsOf } from './checks';
import { AWKWARD, BANK, DEPOT, dimension, fact, keys, NAME } from './designs';
import { addedValue, ofKind, readM, readModel } from './reading';

async function checked(files) {
  const result = await exported('powerbi', files);
  expect(faultsOf(result.files)).toEqual([]);
  const model = readModel(result.files);
  const measures = model.tables.flatMap((table) => table.measures);
  return {
    ...result,
    ...model,
    table: (name) => model.tables.find((table) => table.name === name),
    measure: (name) => measures.find((each) => each.name === name),
    dax: Object.fromEntries(measures.map(({ name, expression }) => [name, expression.replace(/\s+/g, ' ')])),
    joins: model.relationships.map(
      ({ from, to, isActive, toMany }) =>
        `${from.table}.${from.column} ${toMany ? '<>' : '>'} ${to.table}${isActive ? '' : ' inactive'}`,
    ),
    warnings: messages(result, 'warning'),
  };
}

const flagged = ({ columns }, flag) =>
  columns.filter(({ children }) => ofKind(children, flag).length > 0).map(({ name }) => name);

test.each(exampleNames)('the example %s passes our checks, with every table', async (name) => {
  const files = await loadExample(name);
  const result = await checked(files);
  const read = new Set(result.tables.map(({ queries }) => /Schema\{\[Name = "(\w+)"/.exec(queries[0])[1]));
  expect([...read]).toEqual(projectOf(files).model.tables.map((table) => table.name));
  expect(messages(result, 'error')).toEqual([]);
});

test.each([
  ["SUM ( 'Payment'[Fee] )", "SUM ( 'Payment'[Fee]", /DAX of Total Fee .* broken/],
  ["SUM ( 'Payment'[Fee] )", "SUM ( 'Payment' )", /no SUM takes/],
  ["SUM ( 'Payment'[Fee] )", "SUM ( 'Payment'[Fees] )", /cannot read Fees/],
  ['[Balance Rows] )', '[Rows] )', /cannot read Rows/],
  ['"Database"]}[Data],', '"Database"]}[Data]', /M of .* broken/],
  ['expression GoldSchema', 'expression Schema2', /GoldSchema is unknown/],
  [', "share"}', '}', /lacks Share/],
  ["measure 'Payment Rows'", 'measure fee', /Payment has two fields named fee/],
  ["measure 'Payment Rows'", "measure 'Balance Rows'", /Two measures are named Balance Rows/],
  ["toColumn: Date.'Date Key'", 'toColumn: Date.Date', /different types/],
  ["toColumn: Booked.'Date Key'", "toColumn: Date.'Date Key'", /Two active paths lead from Balance to Date/],
  ["toColumn: Opened.'Date Key'", "toColumn: Date.'Date Key'", /Two active paths lead from Balance to Date/],
  ['ref table Payment', 'ref table Payments', /Payments refers to nothing/],
  [/\tpartition Payment.*/s, '', /Payment has no partition/],
])('our checks notice when %s becomes %s', async (sound, broken, fault) => {
  const { files } = await exported('powerbi', BANK);
  const damaged = new Map([...files].map(([path, text]) => [path, text.replace(sound, broken)]));
  expect(faultsOf(damaged).join('\n')).toMatch(fault);
});

describe('a star', () => {
  test('shares a dimension among facts, and copies it for each further role', async () => {
    const { joins, warnings } = await checked(BANK);
    expect(warnings).toEqual([]);
    expect(joins).toEqual([
      'Balance.Day Key > Date',
      'Balance.Booked Key > Booked',
      'Balance.Account Key > Account',
      'Payment.Day Key > Date',
      'Payment.Booked Key > Booked',
      'Account.Opened Key > Opened',
      'Account.Account Key <> Bridge Holder',
      'Bridge Holder.Person Key > Person',
      'Person.Manager Key > Manager',
    ]);
  });

  test('has a date table without the unknown member, hierarchies and hidden keys', async () => {
    const { table } = await checked(BANK);
    const { properties, queries, hierarchies, columns } = table('Date');
    expect([properties.dataCategory, flagged(table('Date'), 'isKey')]).toEqual(['Time', ['Date']]);
    expect(queries[0]).toContain('each [date_key] <> -1)');
    expect(columns.at(-1).properties.sortByColumn).toBe('Month');
    expect(hierarchies[0].children.map(({ name }) => name)).toEqual(['Year', 'Month Name', 'Date']);
    expect(flagged(table('Payment'), 'isHidden')).toEqual(['Day Key', 'Booked Key', 'Fee']);
  });

  test('takes a level at its last period, weights a bridge, and keeps a blank blank', async () => {
    const { dax, measure } = await checked(BANK);
    const weighted = (part, whole = part) =>
      `IF ( ISCROSSFILTERED ( 'Bridge Holder' ), SUMX ( 'Bridge Holder', 'Bridge Holder'[Share] * ${part} ), ${whole} )`;
    const share = 'DIVIDE ( ( [Closing Balance] - [Total Fee (Balance)] ) * 2, [Closing Balance] )';
    expect(dax).toMatchObject({
      'Closing Balance': weighted('[Closing Balance Before Bridge Holder]'),
      'Closing Balance Before Bridge Holder':
        "VAR _LastPeriod = CALCULATE ( MAXX ( 'Balance', RELATED ( 'Date'[Date] ) ), " +
        "ALLEXCEPT ( 'Balance', 'Balance'[Day Key], 'Date' ), " +
        "REMOVEFILTERS ( 'Bridge Holder' ), REMOVEFILTERS ( 'Person' ), REMOVEFILTERS ( 'Manager' ) ) " +
        'RETURN IF ( NOT ISBLANK ( _LastPeriod ), ' +
        "CALCULATE ( SUM ( 'Balance'[Balance] ), KEEPFILTERS ( 'Date'[Date] = _LastPeriod ) ) )",
      'Average Rate': 'DIVIDE ( [Average Rate Sum], [Average Rate Count] )',
      'Average Rate Count': weighted("CALCULATE ( COUNT ( 'Balance'[Rate] ) )", "COUNT ( 'Balance'[Rate] )"),
      'Total Fee (Payment)': "SUM ( 'Payment'[Fee] )",
      'Fee Each': 'DIVIDE ( [Total Fee (Balance)], [Balance Rows] )',
      Yield: `IF ( NOT ISBLANK ( [Closing Balance] ) && NOT ISBLANK ( [Total Fee (Balance)] ) && NOT ISBLANK ( ${share} ), ${share} + 1 )`,
    });
    const formats = ['Closing Balance', 'Yield', 'Balance Rows', 'Payment Rows'].map(
      (name) => measure(name).properties.formatString,
    );
    expect(formats).toEqual(['#,0.00 \\E\\U\\R', '#,0.0%', '#,0.00', '#,0']);
  });

  test.each([
    [['effective_to TIMESTAMP', 'is_current BOOLEAN'], '[is_current] = true'],
    [['effective_to TIMESTAMP'], '[effective_to] = null'],
    [['effective_to TIMESTAMP!'], '[effective_to] = #datetime(9999, 12, 31, 0, 0, 0)'],
  ])('joins a business key to current versions alone: %s', async (history, condition) => {
    const own = ['shop_id BIGINT', 'effective_from TIMESTAMP', ...history];
    const { joins, table } = await checked(
      design([
        dimension('shop', own, { scd_type: 2, business_key: { columns: ['shop_id'] } }),
        fact('sale', [], ['shop_key dim_shop']),
        fact('plan', [], ['shop_id dim_shop(shop_id)']),
      ]),
    );
    expect(joins.sort()).toEqual(['Plan.Shop ID > Current Shop', 'Sale.Shop Key > Shop']);
    expect(table('Current Shop').queries[0]).toContain(`each ${condition})`);
    expect(table('Shop').queries[0]).not.toContain('SelectRows');
  });
});

describe('a key of several columns', () => {
  /** Whether Power BI, which minds neither case nor trailing spaces, relates two rows. */
  async function relating(from) {
    const { relationships, table } = await checked(DEPOT);
    const link = relationships.find((each) => each.from.table === from);
    const keyAt = (end, row) => addedValue(table(end.table).queries[0], end.column, row)?.toLowerCase().trimEnd();
    return { found: (row) => keyAt(link.to, row), finds: (own, row) => keyAt(link.from, own) === keyAt(link.to, row) };
  }

  test('joins on one hidden column a side, which all facts share', async () => {
    const { joins, table, warnings } = await checked(DEPOT);
    expect(warnings).toEqual([]);
    expect(joins.sort()).toEqual([
      'Bin.Lot + Price + Day + Cold + Code > Lot',
      'Count.Site + Bin > Bin',
      'Move.Site + Bin > Bin',
      'Move.Site + To Bin > Target',
      'Target.Lot + Price + Day + Cold + Code > Target Lot Price Day Cold Code',
    ]);
    const added = (name) => flagged(table(name), 'isHidden').filter((column) => column.includes('+'));
    expect(added('Bin')).toEqual(['Site + Bin', 'Lot + Price + Day + Cold + Code']);
    expect(flagged(table('Count'), 'isHidden')).toEqual(['Site', 'Bin', 'Site + Bin']);
  });

  test.each(['Move', 'Count'])('finds from %s just the row that SQL would', async (from) => {
    const values = [null, '', ' ', 'a', 'A', 'a ', '|', 'a|', '|a', 'null', 'none', '61'];
    const rows = values.flatMap((site) => values.map((bin) => ({ site, bin })));
    const { found, finds } = await relating(from);
    expect(new Set(rows.map(found).filter(Boolean)).size).toBe(rows.length);
    for (const own of rows)
      expect(rows.filter((row) => finds(own, row))).toEqual(own.site === null || own.bin === null ? [] : [own]);
  });

  test('compares numbers, days, flags and padded text by value', async () => {
    const { finds } = await relating('Bin');
    const bin = { lot: 1, price: 1.5, day: '2025-01-02', cold: true, code: 'a  ' };
    const lot = { ...bin, day: '2025-01-02T00:00:00', code: 'a    ' };
    const changes = [{}, { lot: -1 }, { price: 1.5001 }, { day: '2025-01-02T00:00:00.001' }, { cold: false }];
    expect(changes.map((change) => finds(bin, { ...lot, ...change }))).toEqual([true, false, false, false, false]);
  });
});

test.each([
  [{ business_key: { columns: ['shop_id'] } }, 'no fact reaches dim_mall'],
  [{}, 'it lacks shop_key of the key of dim_shop'],
  [{ primary_key: undefined }, 'dim_shop has no key'],
  [{ columns: columns('shop_key BIGINT') }, 'dim_shop has no column shop_id'],
])('a key that no star takes is reported with its cause: %j', async (shop, cause) => {
  const mall = dimension('mall', ['shop_id BIGINT'], { foreign_keys: keys('shop_id dim_shop(shop_id)') });
  const { warnings } = await checked(design([dimension('shop', ['shop_id BIGINT'], shop), mall]));
  expect(warnings).toEqual([expect.stringContaining(`is left out: ${cause}`)]);
});

test('however tables point at each other, no two paths are active and no fact loses a key', async () => {
  const targets = fc.array(fc.constantFrom('a', 'b', 'c', 'd'), { maxLength: 2 });
  const keysTo = (names) => names.map((name, at) => `${name}${at}_key dim_${name}`);
  const property = fc.asyncProperty(fc.array(targets, { minLength: 7, maxLength: 7 }), async (drawn) => {
    const dimensions = ['a', 'b', 'c', 'd'].map((name, at) => {
      const own = keysTo(drawn[at]);
      const types = own.map((key) => key.replace(/ .*/, ' BIGINT'));
      return dimension(name, types, { foreign_keys: keys(...own) });
    });
    const facts = drawn.slice(4).map((names, at) => fact(`f${at}`, ['amount INT'], keysTo(names)));
    const { joins } = await checked(design([...dimensions, ...facts]));
    expect(joins.filter((join) => /^F\d\./.test(join))).toHaveLength(drawn.slice(4).flat().length);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('what Power BI cannot express is reported', async () => {
  const result = await checked(
    design([
      dimension('bin', ['aisle DOUBLE'], { primary_key: { columns: ['bin_key', 'aisle'] } }),
      dimension('secret', [], { governance: { row_filter: 'a.b', row_filter_columns: ['secret_key'] } }),
      { table_name: 'dim_tag', primary_key: { columns: ['tag'] }, columns: columns('tag STRING') },
      fact('order', ['order_id BIGINT'], [], { primary_key: { columns: ['order_id'] } }),
      fact('pick', ['bin_key BIGINT', 'aisle DOUBLE'], [], {
        foreign_keys: [{ columns: ['bin_key', 'aisle'], references: 'dim_bin' }],
      }),
      fact(
        'sale',
        ['notes ARRAY<STRING>', 'rate DECIMAL(9,6)', 'big DECIMAL(38,2)', { name: 'pay', type: 'INT', mask: 'a.b' }],
        ['order_id fact_order', 'secret_key dim_secret', 'tag_id dim_tag', 'gone_key dim_gone'],
        { measures: [{ name: 'double_pay', expression: 'pay * 2' }] },
      ),
    ]),
  );
  expect(result.warnings).toEqual(
    [
      /^dim_secret is left out: its rows are filtered/,
      /^fact_sale.notes is left out: Power BI has no type for ARRAY<STRING>/,
      /^fact_sale.pay is left out: it is masked/,
      /^fact_sale.rate becomes a floating-point number/,
      /\(bin_key, aisle\) to dim_bin is left out: aisle is a floating-point number/,
      /to fact_order is inactive/,
      /to dim_secret is left out/,
      /to dim_tag is left out: it joins int64 to string/,
      /to dim_gone is left out/,
      /^The measure pay of fact_sale is left out/,
      /^The measure double_pay of fact_sale is left out: it reads pay/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(messages(result, 'info')).toEqual([expect.stringContaining('big can hold more than Power BI')]);
  expect(result.joins).toEqual(['Sale.Order ID > Order inactive']);
  expect(result.table('Sale').queries[0]).not.toContain('pay');
});

test('names and descriptions stay text', async () => {
  const { tables, parameters, files, dax } = await checked(AWKWARD);
  expect(tables).toHaveLength(4);
  expect(Object.keys(dax)).toHaveLength(3);
  expect(
    tables.flatMap(({ queries }) =>
      readM(
        queries[0],
        parameters.map(({ name }) => name),
      ),
    ),
  ).toEqual(expect.arrayContaining([`dim_${NAME}`, NAME]));
  expect(readM(parameters[2].expression)[0]).toBe(`${NAME}\n`);
  expect([...files.keys()].filter((path) => /\.\.|[^\w ./-]/.test(path))).toEqual([]);
});

test('the project leads to its report, and that to its model', async () => {
  const { files, parameters } = await checked(await loadExample('retail'));
  const report = JSON.parse(files.get('retail.pbip')).artifacts[0].report.path;
  const { path } = JSON.parse(files.get(`${report}/definition.pbir`)).datasetReference.byPath;
  const { activePageName } = JSON.parse(files.get(`${report}/definition/pages/pages.json`));
  expect(files.has(posix.join(report, path, 'definition.pbism'))).toBe(true);
  expect(files.get(posix.join(report, path, '.gitignore'))).toContain('.pbi/cache.abf');
  expect(files.has(`${report}/definition/pages/${activePageName}/page.json`)).toBe(true);
  expect(parameters.map(({ expression }) => expression.split(' ')[0])).toEqual(['null', 'null', 'null', '"gold"']);
});
