const list = (text: string) => text.split(', ');

const GIVEN = list('Ada, Ben, Chloe, Dmitri, Esme, Farid, Grace, Hugo, Ines, Jonas, Keiko, Liam');
const FAMILY = list('Berg, Costa, Dubois, Evans, Fischer, Haddad, Ito, Novak, Okafor, Patel, Rossi, Silva');
const PLACES = list('Alder, Birch, Cedar, Harbour, Maple, Meadow, Orchard, River, Summit, Willow, Juniper, Quarry');
const GOODS = list('Desk lamp, Rain jacket, Tea kettle, Notebook, Garden hose, Wool socks, Head torch, Frying pan');
const PEOPLE = GIVEN.map((name, index) => `${name} ${FAMILY[index]}`);

const PERSON =
  /customer|user|employee|person|rider|driver|doctor|agent|member|client|contact|patient|student|staff|owner|manager|author/;

/** Made-up words for a text column, by its name in snake case. The first that matches is used. */
const WORDS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/e_?mail/, GIVEN.map((name) => `${name.toLowerCase()}@example.com`)],
  [/(first|given)_name/, GIVEN],
  [/(last|family|sur)_?name/, FAMILY],
  [/full_name|_by$|(owner|manager|contact)$/, PEOPLE],
  [/phone|mobile/, GIVEN.map((_, index) => `+1 202 555 01${10 + index}`)],
  [/url|website|link/, PLACES.map((name) => `https://example.com/${name.toLowerCase()}`)],
  [/country_code|country_iso/, list('NO, FR, PT, GB, AT, IT, BE')],
  [/country/, list('Norway, France, Portugal, United Kingdom, Austria, Italy, Belgium')],
  [/city|town/, list('Oslo, Lyon, Porto, Leeds, Graz, Turin, Ghent')],
  [/region|territory|zone|area/, list('North, South, East, West, Central')],
  [/address|street/, PLACES.map((name, index) => `${index * 7 + 3} ${name} Street`)],
  [/post_?(al_)?code|zip/, list('01067, 10115, 20095, 50667, 80331')],
  [/currency/, list('EUR, USD, GBP, NOK')],
  [/language|locale/, list('en, de, fr, nb')],
  [/colou?r/, list('red, green, blue, black, white')],
  [/segment/, list('consumer, small business, enterprise, public sector')],
  [/tier|plan|level|grade|class/, list('basic, standard, plus, premium')],
  [/priority|severity|risk/, list('low, medium, high')],
  [/status|state|stage/, list('active, pending, paused, closed')],
  [/channel|medium/, list('web, store, phone, app')],
  [/payment|method/, list('card, cash, transfer, voucher')],
  [/category|department/, list('outdoor, kitchen, office, garden')],
  [/size/, list('S, M, L, XL')],
  [/unit|uom/, list('each, kg, litre, metre')],
  [/type|kind|group/, list('standard, express, special, trial')],
  [/brand|company|supplier|vendor|maker/, PLACES.map((name) => `${name} & Co`)],
  [/description|comment|note|reason/, list('As agreed, Checked twice, To follow up, No remarks')],
];

export function wordsFor(column: string, source: string): readonly string[] {
  const known = WORDS.find(([pattern]) => pattern.test(column))?.[1];
  if (known) return known;
  const [, subject] = /^(?:(.*)_)?(?:name|title|label)$/.exec(column) ?? [undefined, column];
  if (subject === column) return ['A', 'B', 'C', 'D'].map((letter) => `${column.replaceAll('_', ' ')} ${letter}`);
  const thing = (subject ?? source.replace(/s$/, '')).split('_').at(-1) ?? '';
  if (/product|item|article/.test(thing)) return GOODS;
  return PERSON.test(thing) ? PEOPLE : PLACES.map((name) => `${name} ${thing}`);
}

/** The least and the greatest plausible number. */
const RANGES: readonly (readonly [RegExp, readonly [number, number]])[] = [
  [/year/, [2015, 2024]],
  [/quarter/, [1, 4]],
  [/month|hour/, [1, 12]],
  [/^lat(itude)?$|_lat(itude)?$/, [48, 60]],
  [/percent|pct/, [5, 95]],
  [/(^|_)(rate|ratio|share|factor|weight)$/, [0, 1]],
  [/discount|tax|fee/, [1, 5]],
  [/quantity|qty|count|units|rating|rank|number|day/, [1, 7]],
  [/(^|_)age$/, [18, 80]],
  [/price|cost|amount|revenue|total|value|balance/, [10, 250]],
];

export const rangeFor = (column: string) => RANGES.find(([pattern]) => pattern.test(column))?.[1] ?? ([1, 99] as const);

const TYPES: readonly (readonly [RegExp, string])[] = [
  [/^_*(is|has)_|_flag$/, 'BOOLEAN'],
  [/(^|_)(at|ts|time|timestamp|from|to)$/, 'TIMESTAMP'],
  [/(^|_)(date|on)$/, 'DATE'],
  [/price|cost|amount|revenue|total/, 'DECIMAL(18,2)'],
  [/(^|_)(id|quantity|qty|count|version)$/, 'BIGINT'],
];

export const typeFor = (column: string) => TYPES.find(([pattern]) => pattern.test(column))?.[1] ?? 'STRING';
