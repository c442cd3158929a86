// Seeded star models: the same count always gives the same bytes. A star is one fact and four dimensions, and a
// domain is four stars. Every table has 20 columns. A fact has keys to its own dimensions and to one of a nearby star.

const COLUMNS_PER_TABLE = 20;
const TABLES_PER_STAR = 5;
const STARS_PER_DOMAIN = 4;

// A star fills 3 x 2 cells, with the fact at top centre. A cell fits an unfolded 20-row card.
const CELL = { width: 400, height: 900 };
const FACT_CELL = [1, 0];
const DIMENSION_CELLS = [
  [0, 0],
  [2, 0],
  [0, 1],
  [2, 1],
];

const words = (text) => text.trim().split(/\s+/);
const typed = (type, text) => words(text).map((name) => ({ name, type, nullable: true }));
const required = (name, type) => ({ name, type, nullable: false });
const padded = (number, width) => String(number).padStart(width, '0');

const DOMAINS = words('sales finance supply marketing service people');
const EVENTS = words('order invoice shipment payment refund visit claim booking');
const ENTITIES = words('customer product store supplier employee account channel campaign carrier contract');
const ATTRIBUTES = [
  ...typed(
    'STRING',
    `name short_name code status category subcategory segment tier region country
    city postal_code owner_name brand currency_code language_code source_system`,
  ),
  ...typed('DATE', 'opened_on closed_on reviewed_on'),
  ...typed('BOOLEAN', 'is_active is_internal is_preferred'),
  ...typed('INT', 'priority size_band'),
];
const MEASURES = [
  ...typed(
    'DECIMAL(18,2)',
    `gross_amount net_amount tax_amount discount_amount cost_amount margin_amount
    freight_amount fee_amount refund_amount list_amount paid_amount open_amount`,
  ),
  ...typed('INT', 'quantity returned_quantity line_count item_count delay_days duration_minutes'),
];
const HISTORY = [
  required('effective_from', 'TIMESTAMP'),
  ...typed('TIMESTAMP', 'effective_to'),
  required('is_current', 'BOOLEAN'),
];

/** A 32-bit linear congruential generator. Only its high bits are used: the low ones repeat. */
function seededRandom(seed) {
  let state = seed >>> 0;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const sample = (items, count) => {
    const pool = [...items];
    return Array.from({ length: count }, () => pool.splice(below(pool.length), 1)[0]);
  };
  return { below, sample, pick: (items) => items[below(items.length)] };
}

function makeDimension(entity, suffix, random) {
  const scdType = random.below(3) === 0 ? 2 : 1;
  const primaryKey = `${entity}_${suffix}_key`;
  const businessKey = `${entity}_id`;
  const keys = [required(primaryKey, 'STRING'), required(businessKey, 'BIGINT')];
  const history = scdType === 2 ? HISTORY : [];
  const attributes = random.sample(ATTRIBUTES, COLUMNS_PER_TABLE - keys.length - history.length);
  return {
    name: `dim_${entity}_${suffix}`,
    grain: scdType === 2 ? `One row per ${entity} version` : `One row per ${entity}`,
    scdType,
    primaryKey,
    businessKey,
    foreignKeys: [],
    columns: [...keys, ...attributes, ...history],
  };
}

function makeFact(event, suffix, dimensions, random) {
  const primaryKey = `${event}_line_id`;
  const foreignKeys = dimensions.map(({ name, primaryKey: column }) => ({ column, table: name }));
  const keys = [required(primaryKey, 'BIGINT'), ...foreignKeys.map(({ column }) => required(column, 'STRING'))];
  return {
    name: `fact_${event}_${suffix}`,
    grain: `One row per ${event} line`,
    primaryKey,
    foreignKeys,
    columns: [...keys, ...random.sample(MEASURES, COLUMNS_PER_TABLE - keys.length)],
  };
}

/** Returns the tables, each fact followed by its own dimensions. A foreign key has its target's name. */
function generateModel(tableCount, seed = 1) {
  const random = seededRandom(seed);
  const starCount = tableCount / TABLES_PER_STAR;
  const starsPerRow = Math.ceil(Math.sqrt(starCount * 2));
  const suffixOf = (star) => padded(star + 1, 3);
  const dimensionsByStar = Array.from({ length: starCount }, (_, star) =>
    random.sample(ENTITIES, DIMENSION_CELLS.length).map((entity) => makeDimension(entity, suffixOf(star), random)),
  );

  return dimensionsByStar.flatMap((dimensions, star) => {
    const neighbour = star === 0 ? 1 : star - 1 - random.below(Math.min(star, STARS_PER_DOMAIN));
    const shared = random.pick(dimensionsByStar[neighbour]);
    const fact = makeFact(random.pick(EVENTS), suffixOf(star), [...dimensions, shared], random);
    const domainIndex = Math.floor(star / STARS_PER_DOMAIN);
    const domain = `${DOMAINS[domainIndex % DOMAINS.length]}_${padded(domainIndex + 1, 2)}`;
    const place = (table, [column, row]) => ({
      ...table,
      domain,
      x: ((star % starsPerRow) * 3 + column) * CELL.width,
      y: (Math.floor(star / starsPerRow) * 2 + row) * CELL.height,
    });
    return [place(fact, FACT_CELL), ...dimensions.map((table, i) => place(table, DIMENSION_CELLS[i]))];
  });
}

const lines = (items) => `${items.join('\n')}\n`;

function toYaml(table) {
  // A bare comma would end the value inside {...}.
  const scalar = (type) => (type.includes(',') ? `"${type}"` : type);
  const references = table.foreignKeys.map(
    ({ column, table: target }) => `  - {columns: [${column}], references: ${target}(${column})}`,
  );
  return lines([
    `table_name: ${table.name}`,
    `domain: ${table.domain}`,
    `grain: ${table.grain}`,
    ...(table.scdType ? [`scd_type: ${table.scdType}`] : []),
    `primary_key: {columns: [${table.primaryKey}]}`,
    ...(table.businessKey ? [`business_key: {columns: [${table.businessKey}]}`] : []),
    ...(references.length > 0 ? ['foreign_keys:', ...references] : []),
    'columns:',
    ...table.columns.map(
      ({ name, type, nullable }) => `  - {name: ${name}, type: ${scalar(type)}${nullable ? '' : ', nullable: false'}}`,
    ),
  ]);
}

/** A project's files by path. Without `placed` it has no layout, so opening it lays it out. */
export function projectFiles(tableCount, placed = true) {
  const tables = generateModel(tableCount);
  const layout = { tables: Object.fromEntries(tables.map(({ name, x, y }) => [name, { x, y }])) };
  return {
    ...Object.fromEntries(tables.map((table) => [`yaml/${table.domain}/${table.name}.yaml`, toYaml(table)])),
    ...(placed && { 'layout.json': JSON.stringify(layout) }),
  };
}
