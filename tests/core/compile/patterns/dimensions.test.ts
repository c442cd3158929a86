import { describe, expect, test } from 'vitest';
import { loadExample } from '../../../../src/core/api/examples';
import { table } from '../../../support/design';
import { preview, problemsOf, source } from '../../../support/previewing';

describe('a date dimension', () => {
  const calendar = (columns, dates, keys = {}) =>
    table('dim_date', ['date_key INT!', 'full_date DATE!', ...columns], {
      primary_key: ['date_key'],
      business_key: { columns: ['full_date'] },
      load: { dates },
      ...keys,
    });

  test('has every day of its range, leap day included', async () => {
    const result = await preview(
      calendar(['day_name STRING', 'is_weekend BOOLEAN', 'is_month_end BOOLEAN'], {
        from: '2024-02-28',
        to: '2024-03-02',
      }),
    );
    expect(result.rows('dim_date')).toEqual([
      '20240228,2024-02-28,Wednesday,false,false',
      '20240229,2024-02-29,Thursday,false,true',
      '20240301,2024-03-01,Friday,false,false',
      '20240302,2024-03-02,Saturday,true,false',
    ]);
  });

  test('knows its parts by name', async () => {
    const parts = {
      'year INT': '2024',
      'quarter INT': '4',
      'quarter_name STRING': 'Q4',
      'month INT': '12',
      'month_name STRING': 'December',
      'month_abbr STRING': 'Dec',
      'year_month STRING': '2024-12',
      'year_quarter STRING': '2024-Q4',
      'week_of_year INT': '1',
      'iso_year INT': '2025',
      'day_of_month INT': '31',
      'day_of_year INT': '366',
      'day_of_week INT': '3',
      'iso_weekday INT': '2',
      'dayName STRING': 'Tuesday',
      'is_weekday BOOLEAN': 'true',
      'week_start DATE': '2024-12-30',
      'month_start DATE': '2024-12-01',
      'quarter_start DATE': '2024-10-01',
      'week_end_date DATE': '2025-01-05',
      'quarter_end DATE': '2024-12-31',
      'year_end DATE': '2024-12-31',
      'days_in_month INT': '31',
      'year_start DATE': '2024-01-01',
      "label STRING = date_format(full_date, 'MMM yyyy')": 'Dec 2024',
    };
    const result = await preview(calendar(Object.keys(parts), { from: '2024-12-31', to: '2024-12-31' }));
    expect(result.rows('dim_date')).toEqual([['20241231,2024-12-31', ...Object.values(parts)].join()]);
  });

  test('names a fiscal year after the year in which it ends', async () => {
    const dates = { from: '2024-03-31', to: '2024-04-01', fiscal_year_start: 4 };
    const result = await preview(calendar(['fiscal_year INT', 'fiscal_quarter INT', 'fiscal_month INT'], dates));
    expect(result.rows('dim_date')).toEqual(['20240331,2024-03-31,2024,4,12', '20240401,2024-04-01,2025,1,1']);
  });

  test('plays each role through a view', async () => {
    const table_properties = { role_playing_roles: [{ view_name: 'dim_ship_date', description: "It's sent" }] };
    const result = await preview(calendar([], { from: '2024-01-01', to: '2024-01-01' }, { table_properties }));
    expect(await result.query('SELECT * FROM dim_ship_date')).toEqual(['20240101,2024-01-01']);
  });

  test.each([
    [[], { from: '2023-02-29', to: '2024-01-01' }, {}, 'error date-range load.dates'],
    [[], { from: '2024-01-02', to: '2024-01-01' }, {}, 'error date-range load.dates'],
    [[], { from: '1000-01-01', to: '9999-12-31' }, {}, 'error date-range load.dates'],
    [['is_holiday BOOLEAN'], { from: '2024-01-01', to: '2024-01-01' }, {}, 'error logic-missing columns.2'],
    [
      [],
      { from: '2024-01-01', to: '2024-01-01' },
      { table_properties: { role_playing_roles: ['dim_date'] } },
      'error role-view table_properties.role_playing_roles.0',
    ],
  ])('refuses %j %j %j', (columns, dates, keys, problem) => {
    expect(problemsOf(calendar(columns, dates, keys))).toEqual([problem]);
  });
});

describe('a junk dimension', () => {
  const junk = (table_properties) =>
    table('dim_flags', ['flags_key INT!', 'is_gift BOOLEAN', "size STRING = if(weight > 9, 'big', 'small')"], {
      primary_key: ['flags_key'],
      load: { source: 'parcels' },
      table_properties: { dimension_pattern: 'junk', ...table_properties },
    });
  const parcels = source(
    'parcels',
    'is_gift BOOLEAN, weight INT',
    [
      ['true,1', 'true,2', ',10'],
      ['false,1', ',11'],
    ],
    'state',
  );

  test.each([{ flag_columns: ['is_gift', 'size'] }, {}])(
    'with %j gains each new combination once, and loses none',
    async (properties) => {
      const result = await preview(junk(properties), parcels);
      expect([...result.errors, ...result.warnings]).toEqual([]);
      expect(result.rows('dim_flags', 1)).toEqual(['1,,big', '2,true,small']);
      expect(result.rows('dim_flags', 2)).toEqual(['1,,big', '3,false,small', '2,true,small']);
    },
  );
});

describe('views of a star', () => {
  const view = (pattern, columns, load = {}) =>
    table('report', columns, { load: { pattern, source: 'fact_sales', ...load } });

  test('an aggregate groups by what the dimension said at the time', async () => {
    const design = view('aggregate_view', ['segment STRING', 'order_count BIGINT = count(DISTINCT order_id)'], {
      where: 'customer_id = 1',
    });
    const result = await preview(await loadExample('retail'), design);
    expect(result.rows('report', 2)).toEqual(['Guest,2']);
    expect(result.rows('report', 3)).toEqual(['Guest,1', 'Member,2']);
  });

  test('one big table has a row for each fact row, and tells roles apart', async () => {
    const columns = [
      'order_id BIGINT',
      'line_number INT',
      'product_name STRING',
      'order_date_day_name STRING',
      'sent STRING = ship_date.day_name',
    ];
    const result = await preview(await loadExample('retail'), view('one_big_table', columns));
    expect(result.rows('report')).toHaveLength(result.rows('fact_sales').length);
    expect(result.rows('report', 1)).toEqual(
      expect.arrayContaining(['1001,1,Hiking boots,Saturday,', '1003,1,Two-person tent,Monday,Wednesday']),
    );
    expect(result.rows('report')).toContain('1003,1,Fjell 2 tent,Monday,Wednesday');
  });

  test('a column that two roles have must name one', async () => {
    const result = await preview(
      await loadExample('retail'),
      view('one_big_table', ['order_id BIGINT', 'day_name STRING']),
    );
    expect(result.errors).toEqual([expect.stringContaining('could be order_date.day_name or ship_date.day_name')]);
  });
});
