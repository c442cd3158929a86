import { dimension, SHOPS, scenario } from './shorthand';

// Batch n loads on 2025-01-(n + 1).

const snapshots = (name, shops, steps, join = {}) => ({
  ...scenario(
    name,
    dimension(2, 'id INT, name STRING, city STRING', {
      snapshot: true,
      sequence_by: 'day',
      joins: [{ source: 'shops', using: ['shop'], ...join }],
    }),
    {
      sales: 'batch; columns: {day: TIMESTAMP, id: INT, name: STRING, shop: STRING}',
      shops: `${shops}; columns: {shop: STRING, city: STRING}`,
    },
    steps.map(([silver, versions, rest]) => [silver, `name,city,effective_from / ${versions}`, rest]),
  ),
  equalsDefinition: true,
});
const taken = (day, name = 'Ann') => ({ sales: `day,id,name,shop / ${day},1,${name},a` });
const moved = (city) => ({ shops: `shop,city / a,${city}` });
const OSLO = 'Ann,Oslo,2024-01-01';
const FIRST = [{ ...taken('2024-01-01'), ...moved('Oslo') }, OSLO];
const MOVED = [moved('Rome'), `${OSLO} / Ann,Rome,2025-01-03`];

const appended = (name, scd, load, rows) =>
  scenario(
    `${name} of snapshots that are appended follows its join before the next one comes`,
    dimension(scd, 'id INT, city STRING', { snapshot: true, incremental: { column: 'loaded' }, ...SHOPS, ...load }),
    {
      sales: 'changes; columns: {day: TIMESTAMP, id: INT, shop: STRING, loaded: INT}',
      shops: 'state; columns: {shop: STRING, city: STRING}',
    },
    [
      [{ sales: 'day,id,shop,loaded / 2024-01-01,1,a,1', ...moved('Oslo') }, 'city / Oslo'],
      [{ sales: 'day,id,shop,loaded / 2024-02-01,1,a,2' }, 'city / Oslo'],
      [moved('Rome'), rows],
    ],
  );

const queried = (name, shops, steps) => ({
  ...scenario(
    name,
    dimension(2, 'id INT, name STRING, city STRING', { snapshot: true, sequence_by: 'day' }),
    { sales: 'batch', shops },
    steps.map(([silver, versions, rest]) => [silver, `name,city,effective_from / ${versions}`, rest]),
    'SELECT day, id, name, city FROM sales LEFT JOIN shops ON sales.shop = shops.shop',
  ),
  equalsDefinition: true,
});
const TWO = `${OSLO} / Bo,Oslo,2024-02-01`;
const SECOND = [taken('2024-02-01', 'Bo'), TWO];

export const SNAPSHOT_JOINS = [
  snapshots('a joined value that changes between snapshots opens a version at the load time', 'state', [
    FIRST,
    MOVED,
    [moved('Oslo'), `${OSLO} / Ann,Rome,2025-01-03 / Ann,Oslo,2025-01-04`],
    [taken('2025-01-05'), `${OSLO} / Ann,Rome,2025-01-03 / Ann,Oslo,2025-01-04`],
    [taken('2023-01-01', 'Eve'), `Eve,Oslo,2023-01-01 / ${OSLO} / Ann,Rome,2025-01-03 / Ann,Oslo,2025-01-04`],
  ]),
  snapshots('that version gives way to a snapshot that had the value sooner', 'state', [
    FIRST,
    MOVED,
    [taken('2024-02-01', 'Bo'), `${OSLO} / Bo,Rome,2024-02-01`],
    [moved('Bern'), `${OSLO} / Bo,Rome,2024-02-01 / Bo,Bern,2025-01-05`],
  ]),
  snapshots('and to one of an earlier time that has the former value again', 'state', [
    FIRST,
    MOVED,
    [{ ...taken('2024-02-01'), ...moved('Oslo') }, OSLO],
  ]),
  snapshots('so it does to a late one, and the next snapshot still holds', 'state', [
    FIRST,
    MOVED,
    [taken('2025-01-04'), MOVED[1]],
    [taken('2024-06-01', 'Bo'), `${OSLO} / Bo,Rome,2024-06-01 / Ann,Rome,2025-01-04`],
  ]),
  snapshots('and it goes with a row that its snapshot corrects', 'state', [
    FIRST,
    MOVED,
    [taken('2024-01-01', 'Bo'), 'Bo,Rome,2024-01-01'],
  ]),
  snapshots('a snapshot keeps a joined value that was consumed', 'batch', [
    FIRST,
    [{ shops: 'shop,city / b,Zug' }, OSLO],
    [moved('Rome'), `${OSLO} / Ann,Rome,2025-01-04`],
  ]),
  snapshots(
    'a snapshot keeps the value that a join with follow: false first found',
    'state',
    [FIRST, [moved('Rome'), OSLO]],
    {
      follow: false,
    },
  ),
  {
    ...scenario(
      'a value that the source query of a snapshot now gives otherwise opens a version at the load time',
      dimension(2, 'id INT, city STRING', { snapshot: true, sequence_by: 'day' }),
      { sales: 'batch', shops: 'state' },
      [
        [FIRST[0], 'city / Oslo'],
        [moved('Rome'), 'city,effective_from / Oslo,2024-01-01 / Rome,2025-01-03'],
      ],
      'SELECT day, id, city FROM sales LEFT JOIN shops ON sales.shop = shops.shop',
    ),
    equalsDefinition: true,
  },
  {
    ...scenario(
      'the source query of a snapshot keeps a value that was consumed, but not one that the snapshot corrects',
      dimension(2, 'id INT, name STRING, city STRING', { snapshot: true, sequence_by: 'day' }),
      { sales: 'batch; columns: {day: TIMESTAMP, id: INT, name: STRING, shop: STRING}', shops: 'batch' },
      [
        [FIRST[0], 'name,city / Ann,Oslo'],
        [{ shops: 'shop,city / b,Zug' }, 'name,city / Ann,Oslo'],
        [{ ...taken('2024-01-01', ''), ...moved('Oslo') }, 'name,city / Ann,Oslo / ,Oslo'],
      ],
      'SELECT day, id, name, city FROM sales LEFT JOIN shops ON sales.shop = shops.shop',
    ),
    equalsDefinition: true,
  },
  queried('an earlier snapshot is corrected behind a query whose other inputs are changes', 'changes', [
    FIRST,
    SECOND,
    [taken('2024-01-01', 'Eve'), 'Eve,Oslo,2024-01-01 / Bo,Oslo,2024-02-01'],
  ]),
  queried('an earlier snapshot that a query of a state gives otherwise stops the run', 'state', [
    FIRST,
    SECOND,
    [taken('2024-01-01'), TWO],
    [moved('Rome'), TWO],
    [
      { ...taken('2024-01-01', 'Eve'), ...moved('Oslo') },
      TWO,
      { fails: /earlier snapshot.*full refresh.* 1,2024-01-01/ },
    ],
  ]),
  appended('an SCD1', 1, {}, 'city / Rome'),
  appended('a history by load time', 2, {}, 'city,effective_from / Oslo,2025-01-02 / Rome,2025-01-04'),
  appended('a history', 2, { sequence_by: 'day' }, 'city,effective_from / Oslo,2024-01-01 / Rome,2025-01-04'),
];
