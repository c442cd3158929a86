import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { table } from '../../../support/design';
import { preview, problemsOf, source } from '../../../support/previewing';

const DAYS = 9;
const SECOND = 1000;
const day = (number) => Date.UTC(2025, 0, number);
const print = (time) => new Date(time).toISOString().slice(0, 19).replace('T', ' ');
const parse = (text) => (text === null ? Number.POSITIVE_INFINITY : Date.parse(`${text.replace(' ', 'T')}Z`));

/** Every instant at which an answer can change, and its neighbours. */
const INSTANTS = Array.from({ length: DAYS + 1 }, (_, at) =>
  [-SECOND, 0, SECOND].map((off) => day(at + 1) + off),
).flat();

const STYLES = {
  kimball: {
    window: 'valid_from TIMESTAMP, valid_to TIMESTAMP',
    end: (to) => (to ? print(day(to)) : ''),
    history: ['effective_from TIMESTAMP!', 'effective_to TIMESTAMP', 'is_current BOOLEAN!'],
    exclusive: (end) => end,
    load: {},
  },
  fabricks: {
    window: '__valid_from TIMESTAMP, __valid_to TIMESTAMP',
    end: (to) => (to ? print(day(to) - SECOND) : '9999-12-31 00:00:00'),
    history: ['__valid_from TIMESTAMP!', '__valid_to TIMESTAMP', '__is_current BOOLEAN!'],
    exclusive: (end) => end + SECOND,
    load: { style: 'fabricks', correct_valid_from: false, mode: 'complete' },
  },
};

/** The versions of one key: on some days it takes new values, or is deleted. */
const versionsOf = (key, values) =>
  fc
    .uniqueArray(fc.tuple(fc.integer({ min: 1, max: DAYS }), fc.option(values, { freq: 4 })), {
      selector: ([at]) => at,
      maxLength: 4,
    })
    .map((changes) => changes.toSorted(([a], [b]) => a - b))
    .map((changes) =>
      changes.flatMap(([from, row], at) => (row ? { ...key, ...row, from, to: changes[at + 1]?.[0] } : [])),
    );

const historyOf = (keys, values) =>
  fc.tuple(...keys.map((key) => versionsOf(key, fc.record(values)))).map((all) => all.flat());

const ORDERS = Array.from({ length: 25 }, (_, order) => order + 1);
const ARTICLES = ['a', 'b', 'c', 'd'];

const worlds = fc.record({
  headers: historyOf(
    ORDERS.map((order) => ({ order })),
    { status: fc.constantFrom('new', 'sent', null) },
  ),
  lines: historyOf(
    ORDERS.flatMap((order) => [1, 2].map((line) => ({ order, line }))),
    {
      article: fc.constantFrom(...ARTICLES),
      site: fc.constantFrom('x', 'y', null),
      quantity: fc.integer({ min: 1, max: 3 }),
    },
  ),
  prices: historyOf(
    ARTICLES.map((article) => ({ article })),
    { price: fc.constantFrom(10, 20) },
  ),
});

function sourcesOf(batches, { window, end }) {
  const declare = (name, header, fields) => {
    const rowOf = (row) => [...fields.map((field) => row[field] ?? ''), print(day(row.from)), end(row.to)].join(',');
    return source(
      name,
      `${header}, ${window}`,
      batches.map((world) => world[name].map(rowOf)),
    );
  };
  return {
    ...declare('headers', 'order_id INT, status STRING', ['order', 'status']),
    ...declare('lines', 'order_id INT, line INT, article STRING, site STRING, quantity INT', [
      'order',
      'line',
      'article',
      'site',
      'quantity',
    ]),
    ...declare('prices', 'article STRING, price INT', ['article', 'price']),
  };
}

const asOf = (rows, instant) => rows.filter(({ from, to }) => day(from) <= instant && !(to && day(to) <= instant));
const priceAt = (world, line, instant) =>
  asOf(world.prices, instant).find(({ article }) => article === line?.article)?.price;
const sum = (values) =>
  values.reduce((total, value) => (value === undefined ? total : (total ?? 0) + value), undefined);

/** Each form's design, and the rows that it must show at an instant, found by brute force. */
const FORMS = {
  roll_up: {
    key: ['order_id'],
    columns: ['order_id INT', 'line_count BIGINT = count(*)', 'total BIGINT = sum(quantity * price)'],
    load: { source: 'lines', joins: [{ source: 'prices', using: ['article'] }] },
    answer: (world, instant) =>
      ORDERS.flatMap((order) => {
        const lines = asOf(world.lines, instant).filter((line) => line.order === order);
        const values = lines.map(
          (line) => priceAt(world, line, instant) && priceAt(world, line, instant) * line.quantity,
        );
        return lines.length > 0 ? [[order, lines.length, sum(values)]] : [];
      }),
  },
  composite_key: {
    key: ['order_id', 'site'],
    columns: ['order_id INT', 'site STRING', 'total BIGINT = sum(quantity)'],
    load: { source: 'lines' },
    answer: (world, instant) =>
      ORDERS.flatMap((order) =>
        ['x', 'y', null].flatMap((site) => {
          const begun = world.lines.filter(
            (line) => line.order === order && line.site === site && day(line.from) <= instant,
          );
          return begun.length > 0
            ? [[order, site, sum(asOf(begun, instant).map(({ quantity }) => quantity)) ?? 0]]
            : [];
        }),
      ),
  },
  header_lines: {
    key: ['order_id', 'line'],
    columns: ['order_id INT', 'line INT', 'status STRING', 'quantity INT', 'price INT'],
    load: {
      source: 'headers',
      joins: [
        { source: 'lines', using: ['order_id'] },
        { source: 'prices', using: ['article'] },
      ],
    },
    answer: (world, instant) =>
      asOf(world.headers, instant).flatMap(({ order, status }) => {
        const lines = asOf(world.lines, instant).filter((line) => line.order === order);
        return (lines.length > 0 ? lines : [undefined]).map((line) => [
          order,
          line?.line,
          status,
          line?.quantity,
          priceAt(world, line, instant),
        ]);
      }),
  },
};

function designOf(form, style, load = {}) {
  const { key, columns, load: own } = FORMS[form];
  const keys = {
    scd_type: 2,
    business_key: { columns: key },
    load: { ...own, ...style.load, change_points: form, ...load },
  };
  return table('dim_order', [...columns, ...style.history], keys);
}

function expectHistory(cells, form, style, world) {
  const versions = cells.map((row) => ({
    values: row.slice(0, -3).join(),
    from: parse(row.at(-3)),
    to: style.exclusive(parse(row.at(-2))),
  }));
  for (const instant of INSTANTS) {
    const shown = versions.filter(({ from, to }) => from <= instant && instant < to).map(({ values }) => values);
    expect(shown.sort(), print(instant)).toEqual(
      FORMS[form]
        .answer(world, instant)
        .map((row) => row.join())
        .sort(),
    );
  }
  const needless = versions.filter((one) =>
    versions.some((next) => next.from === one.to && next.values === one.values),
  );
  expect(needless).toEqual([]);
}

/** Silver as it stood on a day. */
const until = (world, last) =>
  Object.fromEntries(
    Object.entries(world).map(([name, rows]) => [
      name,
      rows.filter(({ from }) => from <= last).map((row) => ({ ...row, to: row.to <= last ? row.to : undefined })),
    ]),
  );

describe.each(Object.keys(FORMS))('%s equals the as-of answer at every instant', (form) => {
  const [first, rewritten] = fc.sample(worlds, { seed: 7, numRuns: 2, unbiased: true });

  test.each(Object.keys(STYLES))('in the %s style, even when Silver rewrites its history', async (name) => {
    const result = await preview(designOf(form, STYLES[name]), sourcesOf([first, rewritten], STYLES[name]));
    expect([...result.errors, ...result.warnings]).toEqual([]);
    expect(result.cells('dim_order', 1).length).toBeGreaterThan(30);
    expectHistory(result.cells('dim_order', 1), form, STYLES[name], first);
    expectHistory(result.cells('dim_order', 2), form, STYLES[name], rewritten);
  });

  test('when Fabricks merges it a few days at a time', async () => {
    const batches = [3, 6, DAYS].map((last) => until(first, last));
    const result = await preview(
      designOf(form, STYLES.fabricks, { mode: 'update' }),
      sourcesOf(batches, STYLES.fabricks),
    );
    expect([...result.errors, ...result.warnings]).toEqual([]);
    for (const [index, world] of batches.entries())
      expectHistory(result.cells('dim_order', index + 1), form, STYLES.fabricks, world);
  });
});

test('a source with no history, or one that may have some, is refused', () => {
  const design = designOf('roll_up', STYLES.kimball);
  const lines = source('lines', 'order_id INT, article STRING, quantity INT', []);
  expect(problemsOf(design, lines)).toContain('error change-points load.change_points');
  expect(problemsOf(design)).toContain('error change-points load.joins.0');
});
