import { HISTORY, table } from '../../../support/design';
import { dimension, fact, MISSES, SUMS, scenario, TO_SHOP } from './shorthand';

const defined = (...parts) => ({ ...scenario(...parts), equalsDefinition: true });

const SALES = 'changes; columns: {id: INT, currency: STRING, day: DATE}';
const RATES = 'columns: {currency: STRING, rate_day: DATE, rate: INT}';
const rated = (join) =>
  fact('id INT, currency STRING, day DATE, rate INT', 'id', {
    joins: [{ source: 'rates', using: ['currency'], latest_by: ['rate_day'], as_of: 'day', ...join }],
  });
const [S, R] = ['id,currency,day / ', 'currency,rate_day,rate / '];
const FIRST = [
  {
    sales: `${S}1,EUR,2024-01-01 / 2,EUR,2024-01-04 / 3,EUR,2024-01-09`,
    rates: `${R}EUR,2024-01-02,20 / EUR,2024-01-09,90`,
  },
  'id,rate / 1, / 2,20 / 3,90',
];
const SHOPS = { sales: 'changes; columns: {id: INT, shop: STRING}' };
const cities = (join) => fact('id INT, shop STRING, city STRING', 'id', { joins: [{ source: 'shops', ...join }] });

const shop = (scd, load) =>
  table('dim_shop', `shop_key INT!, shop STRING, city STRING${scd === 2 ? `, ${HISTORY}` : ''}`, {
    key: 'shop_key',
    business: 'shop',
    scd_type: scd,
    load: { source: 'shops', ...load },
  });
const bringing = (lookup) => ({
  lookups: { shop_key: { match: { shop: 'shop' }, bring: { town: 'city' }, ...lookup } },
});

export const JOINS = [
  scenario(
    "a join stops when its cast makes two of a source's keys one",
    [fact('id INT, zip INT, city STRING', 'id', { joins: [{ source: 'zips', using: ['zip'] }] })],
    {
      sales: 'changes; columns: {id: INT, zip: INT}',
      zips: 'state; key: [zip]; columns: {zip: STRING, city: STRING}',
    },
    [
      [
        { sales: 'id,zip / 1,10', zips: 'zip,city / 10,Oslo / 010,Oslo' },
        'id',
        { fails: /join to zips finds several rows/ },
      ],
    ],
  ),
  scenario(
    'a history can be keyed by the name of its source, and be looked up with columns named o and n',
    [
      table('dim_shop', `shop_key STRING!, shop STRING, o STRING, n STRING, ${HISTORY}`, {
        key: 'shop_key',
        business: 'shop',
        scd_type: 2,
        load: { source: 'shop', sequence_by: 'at' },
      }),
      fact(
        'id INT, shop STRING, shop_key STRING',
        'id',
        { lookups: { shop_key: { match: { shop: 'shop' } } } },
        TO_SHOP,
      ),
    ],
    { sales: 'changes', shop: 'changes' },
    [
      [
        { sales: 'id,shop / 1,a', shop: 'shop,o,n,at / a,x,y,2024-01-01' },
        "id,shop_key = md5('a||2024-01-01 00:00:00') / 1,true",
      ],
      [{ shop: 'shop,o,n,at / a,z,y,2024-01-02' }, "id,shop_key = md5('a||2024-01-02 00:00:00') / 1,true"],
    ],
  ),
  defined(
    "a brought column follows its dimension, and a miss brings the unknown member's value",
    [shop(1, { unknown_member: true }), fact('id INT, shop_key INT, town STRING', 'id', bringing(), TO_SHOP)],
    { sales: 'changes', shops: 'state' },
    [
      [
        { sales: 'id,shop / 1,a / 2,b / 3,c', shops: 'shop,city / a,Oslo / b,' },
        'id,town / 1,Oslo / 2, / 3,Unknown',
        MISSES,
      ],
      [{ shops: 'shop,city / a, / b,Rome / c,Zug' }, 'id,town / 1, / 2,Rome / 3,Zug'],
    ],
  ),
  scenario(
    'it is that of the version of its time, also after the source row was consumed',
    [
      shop(2, { sequence_by: 'at' }),
      fact('id INT, shop STRING, at TIMESTAMP, shop_key INT, town STRING', 'id', bringing({ as_of: 'at' }), TO_SHOP),
    ],
    { sales: 'batch', shops: 'changes' },
    [
      [
        { sales: 'id,shop,at / 1,a,2024-01-02 / 2,a,2024-01-06', shops: 'shop,city,at / a,Oslo,2024-01-01' },
        'id,town / 1,Oslo / 2,Oslo',
      ],
      [
        { sales: 'id,shop,at / 3,a,2024-01-03', shops: 'shop,city,at / a,Rome,2024-01-05' },
        'id,town / 1,Oslo / 2,Rome / 3,Oslo',
      ],
      [{ shops: 'shop,city,at / a,Zug,2024-01-01' }, 'id,town / 1,Zug / 2,Rome / 3,Zug'],
    ],
  ),
  defined(
    'a total brings columns along too',
    [shop(1), fact('shop_key INT, town STRING, total BIGINT', 'shop_key', bringing(), { ...TO_SHOP, ...SUMS })],
    { sales: 'changes', shops: 'state' },
    [
      [{ sales: 'shop,amount / a,1 / a,2', shops: 'shop,city / a,Oslo' }, 'town,total / Oslo,3'],
      [{ shops: 'shop,city / a,Rome' }, 'town,total / Rome,3'],
    ],
  ),
  defined(
    'an inner join leaves a row out until its match comes, and again when that is deleted',
    cities({ using: ['shop'], inner: true }),
    { ...SHOPS, shops: 'state; columns: {shop: STRING, city: STRING}' },
    [
      [{ sales: 'id,shop / 1,a / 2,b', shops: 'shop,city / a,Oslo' }, 'id,city / 1,Oslo'],
      [{ shops: 'shop,city / a,Oslo / b,Rome' }, 'id,city / 1,Oslo / 2,Rome'],
      [{ shops: 'shop,city / b,Rome' }, 'id,city / 2,Rome'],
    ],
  ),
  scenario(
    'a row stays when the match of its inner join is consumed',
    cities({ condition: 'shops.code = shop', inner: true }),
    { ...SHOPS, shops: 'batch; columns: {code: STRING, city: STRING}' },
    [
      [{ sales: 'id,shop / 1,a / 2,b', shops: 'code,city / a,Oslo' }, 'id,city / 1,Oslo'],
      [{ shops: 'code,city / b,Rome' }, 'id,city / 1,Oslo / 2,Rome'],
    ],
  ),
  defined('a late rate reaches the stored facts of its days', rated(), { sales: SALES, rates: `changes; ${RATES}` }, [
    FIRST,
    [{ rates: `${R}EUR,2024-01-03,30 / USD,2024-01-01,7` }, 'id,rate / 1, / 2,30 / 3,90'],
    [{ rates: `${R}EUR,2023-12-31,10` }, 'id,rate / 1,10 / 2,30 / 3,90'],
  ]),
  defined(
    'a rate that is taken back gives way to the one before, whatever key the source has',
    rated({ using: undefined, condition: 'rates.currency = upper(sales.currency) AND sales.id > 0' }),
    { sales: SALES, rates: `state; key: [currency]; ${RATES}` },
    [FIRST, [{ rates: `${R}EUR,2024-01-02,20` }, 'id,rate / 1, / 2,20 / 3,20']],
  ),
  scenario(
    'of two rates for a day the later arrival counts, and else the greatest',
    rated(),
    { sales: SALES, rates: `changes; ${RATES}` },
    [
      FIRST,
      [{ rates: `${R}EUR,2024-01-02,15` }, 'id,rate / 1, / 2,15 / 3,90'],
      [
        { rates: `${R}EUR,2024-01-04,41 / EUR,2024-01-04,42` },
        'id,rate / 1, / 2,42 / 3,90',
        { warns: /the greatest was taken/ },
      ],
    ],
  ),
  scenario(
    'a fact keeps a rate that has left, and an earlier one may not take its place',
    rated(),
    { sales: SALES, rates: `batch; ${RATES}` },
    [
      FIRST,
      [{ rates: `${R}EUR,2024-01-20,99` }, 'id,rate / 1, / 2,20 / 3,90'],
      [
        { rates: `${R}EUR,2024-01-05,50` },
        'id,rate / 1, / 2,20 / 3,90',
        { fails: /Later rows than these have left rates/ },
      ],
    ],
  ),
  defined(
    'a join follows the latest row of its key, and not a late one',
    cities({ using: ['shop'], latest_by: ['version'] }),
    { ...SHOPS, shops: 'changes; columns: {shop: STRING, version: INT, city: STRING}' },
    [
      [{ sales: 'id,shop / 1,a', shops: 'shop,version,city / a,1,Zug / a,3,Oslo' }, 'id,city / 1,Oslo'],
      [{ shops: 'shop,version,city / a,2,Rome' }, 'id,city / 1,Oslo'],
      [{ shops: 'shop,version,city / a,4,Bern' }, 'id,city / 1,Bern'],
    ],
  ),
  defined(
    'a source with a key of its own is cut by that before the latest row is picked',
    cities({ using: ['shop'], latest_by: ['version'] }),
    {
      ...SHOPS,
      shops:
        'changes; key: [site]; sequence_by: [version]; columns: {site: INT, shop: STRING, version: INT, city: STRING}',
    },
    [
      [{ sales: 'id,shop / 1,a', shops: 'site,shop,version,city / 1,a,1,Zug / 2,a,2,Oslo' }, 'id,city / 1,Oslo'],
      [{ shops: 'site,shop,version,city / 2,b,3,Oslo' }, 'id,city / 1,Zug'],
    ],
  ),
  defined(
    'a late rate corrects the versions of its days',
    dimension(2, 'id INT, rate INT', { ...rated().load, sequence_by: 'day' }),
    { sales: SALES, rates: `changes; ${RATES}` },
    [
      [
        { sales: `${S}1,EUR,2024-01-02 / 1,EUR,2024-01-05`, rates: `${R}EUR,2024-01-01,10` },
        'rate,effective_from / 10,2024-01-02',
      ],
      [{ rates: `${R}EUR,2024-01-04,40` }, 'rate,effective_from / 10,2024-01-02 / 40,2024-01-05'],
    ],
  ),
];
