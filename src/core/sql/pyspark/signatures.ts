/**
 * PySpark reads a string argument as a column's name, except in these places. There is one letter an argument, and
 * the last repeats: `c` takes a column's name and `v` a value.
 */
const VALUE_PLACES = {
  cv: `date_format to_date try_to_date to_timestamp from_unixtime unix_timestamp trunc next_day from_utc_timestamp
    to_utc_timestamp regexp_replace regexp_extract split instr lpad rpad translate substring_index get_json_object
    from_json json_tuple array_contains array_position array_remove array_append array_prepend array_join element_at
    map_contains_key lag lead encode decode listagg string_agg assert_true variant_get try_variant_get`,
  vc: 'concat_ws date_trunc format_string locate timestamp_add timestamp_diff',
  ccv: 'array_insert',
  v: 'raise_error',
};

const PLACES = new Map(
  Object.entries(VALUE_PLACES).flatMap(([places, names]) => names.split(/\s+/).map((name) => [name, places])),
);

export const takesValueAt = (name: string, index: number) => {
  const places = PLACES.get(name) ?? 'c';
  return places.charAt(Math.min(index, places.length - 1)) === 'v';
};

/** Functions that SQL calls otherwise. */
export const SQL_NAMES = new Map(
  Object.entries({
    create_map: 'map',
    negate: 'negative',
    approxCountDistinct: 'approx_count_distinct',
    toDegrees: 'degrees',
    toRadians: 'radians',
    shiftLeft: 'shiftleft',
    shiftRight: 'shiftright',
    timestamp_add: 'timestampadd',
    timestamp_diff: 'timestampdiff',
  }),
);

export const DISTINCT_NAMES = new Map(
  Object.entries({ countDistinct: 'count', count_distinct: 'count', sumDistinct: 'sum', sum_distinct: 'sum' }),
);

/** The keyword arguments that we know, in the order in which they follow the first argument. */
export const KEYWORDS = new Map(
  Object.entries({
    'round bround': 'scale',
    'first last': 'ignorenulls',
    'lag lead': 'offset default',
    'date_format to_date to_timestamp from_unixtime unix_timestamp trunc': 'format',
    substring: 'pos len',
    'lpad rpad': 'len pad',
    split: 'pattern limit',
    regexp_replace: 'pattern replacement',
    regexp_extract: 'pattern idx',
    sha2: 'numBits',
    sort_array: 'asc',
    months_between: 'date2 roundOff',
    'date_add date_sub': 'days',
    add_months: 'months',
    datediff: 'start',
  }).flatMap(([names, keywords]) => names.split(' ').map((name) => [name, keywords.split(' ')] as const)),
);
