/** Words that Spark or Databricks reads as syntax in some position, so that a name spelled like one needs backticks. */
const RESERVED = new Set(
  `all and anti any array as authorization between both by call case cast check cluster collate collation column
  constraint create cross cube current_date current_time current_timestamp current_user default delete desc distinct
  distribute else end escape except execute exists false fetch filter for foreign from full grant group having if ilike
  in inner insert intersect interval into is join lateral leading left like limit merge minus natural not null offset
  on only or order outer over overlaps partition pivot primary qualify recursive references regexp right rlike rollup
  select semi session_user set some sort table tablesample then to trailing true union unique unknown unpivot update
  user using values when where window with within`.split(/\s+/),
);

export const isReservedWord = (name: string) => RESERVED.has(name.toLowerCase());
