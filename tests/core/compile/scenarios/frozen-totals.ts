import { fact, LOOKUP, MISSES, SHOPS, SUMS, scenario, shops, TO_SHOP } from './shorthand';

// Totals that a load leaves alone, whose rows move to another group.

const APPEND = { mode: 'append' };
const byShop = (load = APPEND) => [
  shops(),
  fact('day INT, shop_key INT, total INT', undefined, { ...LOOKUP, ...load }, { ...TO_SHOP, ...SUMS }),
];
const KINDS = { sales: 'changes', shops: 'state' };
const JOINED = {
  sales: 'changes; columns: {shop: STRING, amount: INT}',
  shops: 'state; columns: {shop: STRING, city: STRING}',
};
const TOTALS = 'day,shop_key,total';

const ofState = (name, steps) =>
  scenario(name, fact('day INT, total INT', 'day', APPEND, SUMS), { sales: 'state' }, [
    [{ sales: 'day,amount / 1,1 / 1,10 / 2,100' }, 'day,total / 1,11 / 2,100'],
    ...steps.map(([rows, totals, rest]) => [{ sales: `day,amount / ${rows}` }, `day,total / ${totals}`, rest]),
  ]);
const MAY_HAVE_MOVED = { fails: /1,its rows may have moved.*A full refresh recomputes/ };

export const FROZEN_TOTALS = [
  ofState('appended totals of a state with no key ignore rows that only come or only go', [
    ['1,1 / 1,10 / 1,5 / 2,100', '1,11 / 2,100'],
    ['1,1 / 1,5', '1,11 / 2,100'],
    ['1,1 / 1,5 / 1,7 / 2,50 / 3,9', '1,11 / 2,100 / 3,9'],
  ]),
  ofState('they stop the run when a row may have moved', [['1,1 / 3,10 / 2,100', '1,11 / 2,100', MAY_HAVE_MOVED]]),
  ofState('and when an amount is replaced', [['1,1 / 1,20 / 2,100', '1,11 / 2,100', MAY_HAVE_MOVED]]),
  ofState('and keep a day that rolls out of the state as another comes', [['2,100 / 3,7', '1,11 / 2,100 / 3,7']]),
  scenario('an appended total gives up the rows whose lookup moves, and ignores a late row', byShop(), KINDS, [
    [{ shops: 'shop / a', sales: 'day,shop,amount / 1,a,1 / 1,b,10 / 1,c,100' }, `${TOTALS} / 1,1,1 / 1,,110`, MISSES],
    [
      { shops: 'shop / a / b', sales: 'day,shop,amount / 1,a,2 / 1,b,10' },
      `${TOTALS} / 1,1,1 / 1,2,20 / 1,,100`,
      MISSES,
    ],
    [
      { shops: 'shop / a / b / d', sales: 'day,shop,amount / 1,d,5 / 1,c,7' },
      `${TOTALS} / 1,1,1 / 1,2,20 / 1,3,5 / 1,,100`,
    ],
  ]),
  scenario(
    'an appended total takes the rows that a join moves into it',
    fact('city STRING, total INT', 'city', { ...APPEND, ...SHOPS }, SUMS),
    JOINED,
    [
      [{ shops: 'shop,city / a,Oslo / b,Rome', sales: 'shop,amount / a,1 / b,10' }, 'city,total / Oslo,1 / Rome,10'],
      [{ shops: 'shop,city / a,Oslo / b,Oslo' }, 'city,total / Oslo,11'],
    ],
  ),
  scenario(
    'an appended total counts a source key once when its later row is of another group',
    fact('day INT, total INT', 'day', APPEND, SUMS),
    { sales: 'changes; key: [id]; sequence_by: [n]' },
    [
      [{ sales: 'id,n,day,amount / 1,1,1,1 / 2,1,1,10' }, 'day,total / 1,11'],
      [{ sales: 'id,n,day,amount / 1,2,1,2' }, 'day,total / 1,11'],
      [{ sales: 'id,n,day,amount / 2,2,2,10' }, 'day,total / 1,2 / 2,10'],
    ],
  ),
  scenario(
    'appended totals of a query stop the run when a change to its join can have moved their rows',
    fact('city STRING, total INT', 'city', APPEND),
    JOINED,
    [
      [{ shops: 'shop,city / a,Oslo / b,Oslo', sales: 'shop,amount / a,1 / b,10' }, 'city,total / Oslo,11'],
      [{ sales: 'shop,amount / a,2' }, 'city,total / Oslo,11'],
      [{ shops: 'shop,city / a,Oslo / b,Rome' }, 'city,total / Oslo,11', { fails: /Oslo,its rows may have moved/ }],
    ],
    'SELECT city, sum(amount) AS total FROM sales JOIN shops USING (shop) GROUP BY city',
  ),
  scenario(
    'a total whose rows all move goes, though its filter reads the clock',
    byShop({ where: 'day < year(current_date())' }),
    KINDS,
    [
      [{ shops: 'shop / a', sales: 'day,shop,amount / 1,b,10' }, `${TOTALS} / 1,,10`, MISSES],
      [{ shops: 'shop / a / b' }, `${TOTALS} / 1,2,10`],
    ],
  ),
];
