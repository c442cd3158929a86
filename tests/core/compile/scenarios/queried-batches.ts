import { dimension, scenario } from './shorthand';

// A history whose source query joins a batch. Batch n loads on 2025-01-(n + 1).

const history = (name, sales, steps) => ({
  ...scenario(
    name,
    dimension(2, 'id INT, name STRING, city STRING', { sequence_by: 'day' }),
    { sales, shops: 'batch' },
    steps.map(([silver, versions, rest]) => [silver, `id,name,city,effective_from / ${versions}`, rest]),
    'SELECT day, id, name, city FROM sales LEFT JOIN shops ON sales.shop = shops.shop',
  ),
  equalsDefinition: true,
});
const sold = (row) => ({ sales: `day,id,name,shop / ${row}` });
const delivered = (row) => ({ shops: `shop,city / ${row}` });
const ANN = '1,Ann,Oslo,2024-01-01';
const BO = '2,Bo,Zug,2024-02-01';
const FIRST = [{ ...sold('2024-01-01,1,Ann,a'), ...delivered('a,Oslo') }, ANN];

export const QUERIED_BATCHES = [
  history('a history keeps the value that its query joined from a batch', 'changes', [
    FIRST,
    [{ ...sold('2024-02-01,2,Bo,b'), ...delivered('b,Zug') }, `${ANN} / ${BO}`],
    [sold('2024-03-01,2,Bo,b'), `${ANN} / ${BO}`],
    [delivered('a,Rome'), `${ANN} / 1,Ann,Rome,2025-01-05 / ${BO}`],
    [delivered('c,Bern'), `${ANN} / 1,Ann,Rome,2025-01-05 / ${BO}`],
  ]),
  history('it stops when a row changes whose joined value was consumed', 'state', [
    FIRST,
    [delivered('b,Zug'), ANN],
    [sold('2024-01-01,1,Eve,a'), ANN, { fails: /1,2024-01-01.*may have been consumed from shops/ }],
  ]),
  history('or when a new row ties with one whose value was consumed', 'changes', [
    FIRST,
    [{ ...sold('2024-01-01,1,Al,a'), ...delivered('b,Zug') }, ANN, { fails: /may have been consumed from shops/ }],
  ]),
  scenario(
    'a history by load time keeps the value that its query joined from a batch',
    dimension(2, 'id INT, city STRING', {}),
    { sales: 'state', shops: 'batch' },
    [
      [FIRST[0], 'city / Oslo'],
      [delivered('b,Zug'), 'city / Oslo'],
    ],
    'SELECT id, city FROM sales LEFT JOIN shops ON sales.shop = shops.shop',
  ),
  history('a NULL in the main source is not taken for a consumed value', 'state', [
    FIRST,
    [sold('2024-01-01,1,,a'), ANN, { fails: /may have been consumed from shops/ }],
  ]),
];
