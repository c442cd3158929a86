import { dimension, fact, LOOKUP, MISSES, SHOPS, SUMS, scenario, shops, TO_SHOP } from './shorthand';

// Rows that meet what is left of earlier ones, once Silver has purged or consumed those.

const CARRIED = {
  table_properties: { grain_type: 'periodic_snapshot', gap_handling: 'carry_forward', snapshot_period: 'daily' },
};
const HELD = { joins: [{ source: 'shops', using: ['shop'], follow: false }] };
const JOINED = {
  sales: 'changes; columns: {day: DATE, id: INT, shop: STRING}',
  shops: 'columns: {shop: STRING, city: STRING}',
};
const joined = (kind) => ({ ...JOINED, shops: `${kind}; ${JOINED.shops}` });

export const CONSUMED = [
  scenario(
    'a row that is taken for an earlier one, sent again, is listed',
    fact('item STRING, units INT'),
    { sales: 'batch' },
    [
      [{ sales: 'ticket,item,units / 1,tea,1' }, 'item,units / tea,1'],
      [
        { sales: 'ticket,item,units / 2,tea,1 / 3,jam,1' },
        'item,units / tea,1 / jam,1',
        { warns: /sent again.* tea,1$/ },
      ],
      [{ sales: 'ticket,item,units / 3,jam,1 / 4,jam,1' }, 'item,units / tea,1 / jam,1 / jam,1'],
    ],
  ),
  scenario(
    'two sales that look alike both count, when the source has a key that tells them apart',
    fact('item STRING, units INT'),
    { sales: 'batch; key: [ticket]' },
    [
      [{ sales: 'ticket,item,units / 1,tea,1' }, 'item,units / tea,1'],
      [{ sales: 'ticket,item,units / 2,tea,1' }, 'item,units / tea,1 / tea,1'],
      [{ sales: 'ticket,item,units / 2,tea,1 / 3,tea,1' }, 'item,units / tea,1 / tea,1 / tea,1'],
      [{ sales: 'ticket,item,units / 3,tea,2' }, 'item,units / tea,1 / tea,1 / tea,2'],
    ],
  ),
  ...[undefined, 'SELECT day, sum(amount) AS total FROM sales GROUP BY day'].map((query) =>
    scenario(
      `a consumed group that returns with the same total stops the run, from ${query ? 'a query' : 'lineage'}`,
      fact('day INT, total BIGINT', 'day', {}, query ? {} : SUMS),
      { sales: 'batch' },
      [
        [{ sales: 'id,day,amount / 1,1,5' }, 'day,total / 1,5'],
        [{ sales: 'id,day,amount / 2,2,7' }, 'day,total / 1,5 / 2,7'],
        [{ sales: 'id,day,amount / 3,1,5' }, 'day,total / 1,5 / 2,7', { fails: /some of its rows have left/ }],
      ],
      query,
    ),
  ),
  scenario(
    'a miss is not taken for a consumed one that had the same key',
    [
      { ...shops(), load: { source: 'shops', unknown_member: true } },
      fact('day INT, shop_key INT, amount INT', 'day, shop_key', LOOKUP, TO_SHOP),
    ],
    { sales: 'batch', shops: 'state' },
    [
      [{ sales: 'day,shop,amount / 1,x,5', shops: 'shop / a' }, 'shop_key,amount / -1,5', MISSES],
      [{ sales: 'day,shop,amount / 2,a,1' }, 'shop_key,amount / -1,5 / 1,1'],
      [{ sales: 'day,shop,amount / 1,y,5' }, 'shop_key,amount / -1,5 / 1,1', { fails: /cannot be told apart/ }],
    ],
  ),
  scenario(
    'an exploded key is replaced by the next delivery, and stops the run when it returns after that',
    fact('id INT, tag STRING', 'id, tag'),
    { sales: 'batch; key: [id]' },
    [
      [{ sales: 'id,tags / 1,a b' }, 'id,tag / 1,a / 1,b'],
      [{ sales: 'id,tags / 1,b c' }, 'id,tag / 1,b / 1,c'],
      [{ sales: 'id,tags / 2,a' }, 'id,tag / 1,b / 1,c / 2,a'],
      [{ sales: 'id,tags / 1,d' }, 'id,tag / 1,b / 1,c / 2,a', { fails: /would count twice/ }],
    ],
    "SELECT id, explode(split(tags, ' ')) AS tag FROM sales",
  ),
  scenario(
    'a late row of a delivery neither removes a later one nor brings back what that removed',
    fact('id INT, amount INT', 'id', { where: 'amount > 0' }),
    { sales: 'batch; key: [id]; sequence_by: version; columns: {id: INT, amount: INT, version: INT}' },
    [
      [{ sales: 'id,amount,version / 1,5,2 / 2,0,2' }, 'id,amount / 1,5'],
      [{ sales: 'id,amount,version / 1,0,1 / 2,6,1' }, 'id,amount / 1,5'],
      [{ sales: 'id,amount,version / 1,0,3 / 2,7,3' }, 'id,amount / 2,7'],
    ],
  ),
  scenario(
    'nor does it move a row back',
    fact('day INT, id INT', 'day, id'),
    { sales: 'batch; key: [id]; sequence_by: version' },
    [
      [{ sales: 'id,day,version / 1,2,2' }, 'day,id / 2,1'],
      [{ sales: 'id,day,version / 2,1,1' }, 'day,id / 2,1 / 1,2'],
      [{ sales: 'id,day,version / 1,1,1' }, 'day,id / 2,1 / 1,2'],
      [{ sales: 'id,day,version / 1,3,3' }, 'day,id / 3,1 / 1,2'],
    ],
  ),
  scenario(
    'a row keeps its place when a join that it does not follow would filter it out',
    fact('id INT, city STRING', 'id', { ...HELD, where: "city <> 'Rome'" }),
    joined('state'),
    [
      [{ sales: 'day,id,shop / 2024-01-01,1,a', shops: 'shop,city / a,Oslo' }, 'id,city / 1,Oslo'],
      [{ shops: 'shop,city / a,Rome' }, 'id,city / 1,Oslo'],
    ],
  ),
  ...[
    ['it does not follow', HELD, 'state', 'shop,city / a,Zug / b,Rome'],
    ['has been consumed', SHOPS, 'batch', 'shop,city / b,Rome'],
  ].map(([what, load, kind, later]) =>
    scenario(
      `a carried row keeps a joined value that ${what}`,
      fact('day DATE, id INT, shop STRING, city STRING', 'day, id', load, CARRIED),
      joined(kind),
      [
        [{ sales: 'day,id,shop / 2024-01-01,1,a', shops: 'shop,city / a,Oslo' }, 'id,city / 1,Oslo'],
        [{ sales: 'day,id,shop / 2024-01-02,2,b', shops: later }, 'id,city / 1,Oslo / 1,Oslo / 2,Rome'],
      ],
    ),
  ),
  scenario(
    'the last periods of a carried snapshot go when their rows are deleted',
    fact('day DATE, id INT, stock INT', 'day, id', { delete_when: 'stock < 0' }, CARRIED),
    { sales: 'changes' },
    [
      [{ sales: 'day,id,stock / 2024-01-01,1,5 / 2024-01-03,1,6' }, 'stock / 5 / 5 / 6'],
      [{ sales: 'day,id,stock / 2024-01-03,1,-1' }, 'day,stock / 2024-01-01,5'],
    ],
  ),
  scenario(
    'and so does the first when its row moves',
    fact('day DATE, total BIGINT', 'day', {}, { ...CARRIED, ...SUMS }),
    { sales: 'changes; key: [id]' },
    [
      [{ sales: 'id,day,amount / 1,2024-01-01,5 / 2,2024-01-02,1' }, 'total / 5 / 1'],
      [{ sales: 'id,day,amount / 1,2024-01-02,5' }, 'day,total / 2024-01-02,6'],
    ],
  ),
  scenario(
    'two snapshots that are appended between runs are not read as one',
    dimension(1, 'id INT', { snapshot: true, incremental: { column: 'loaded' } }),
    { sales: 'changes' },
    [
      [{ sales: 'id,loaded / 1,1 / 2,1' }, 'id / 1 / 2'],
      [{ sales: 'id,loaded / 1,2 / 2,2 / 1,3' }, 'id / 1 / 2', { fails: /Several snapshots/ }],
    ],
  ),
  scenario(
    'unless a filter says which is the latest',
    dimension(1, 'id INT', {
      snapshot: true,
      incremental: { column: 'loaded' },
      where: 'loaded = (SELECT max(loaded) FROM sales)',
    }),
    { sales: 'changes' },
    [
      [{ sales: 'id,loaded / 1,1 / 2,1' }, 'id / 1 / 2'],
      [{ sales: 'id,loaded / 1,2 / 2,2 / 1,3' }, 'id / 1'],
    ],
  ),
  scenario(
    'a replaced row does not win again by a change to its join, once a filter has dropped the latest',
    fact('id INT, city STRING', 'id'),
    { ...joined('state'), sales: 'changes; columns: {id: INT, shop: STRING}' },
    [
      [{ sales: 'id,shop / 1,a', shops: 'shop,city / a,Oslo / b,Rome' }, 'city / Oslo'],
      [{ sales: 'id,shop / 1,b' }, 'city / Rome'],
      [{ sales: 'id,shop / 1,x' }, 'city / Rome'],
      [{ shops: 'shop,city / a,Zug / b,Rome' }, 'city / Rome', { fails: /nothing says which is the later/ }],
    ],
    "SELECT id, city FROM sales LEFT JOIN shops ON sales.shop = shops.shop WHERE sales.shop <> 'x'",
  ),
];
