import { HISTORY, table } from '../../../support/design';

// A table that keeps events, is loaded for a time without them, and keeps them again. A scenario has one design, so
// these have their own shape: each step has the load's options, what happens to Silver, the rows after the run, and
// any further files.

export const LAPSE_COLUMNS = 'id INT, tier STRING, city STRING, at TIMESTAMP, op STRING';

const design =
  (scd, more = scd === 2 ? `, ${HISTORY}` : '') =>
  (load) =>
    table('dim_t', `sk STRING!, id INT, tier STRING, city STRING${more}`, {
      key: 'sk',
      business: 'id',
      scd_type: scd,
      load: { source: 's', sequence_by: 'at', delete_when: "op = 'D'", ...load },
    });

/** Each row is `id,tier,city,day`, with `,D` for a delete. */
function values(rows) {
  const text = (cell) => (cell ? `'${cell}'` : 'NULL');
  return rows.split(' / ').map((row) => {
    const [id, tier, city, day, op = 'U'] = row.split(',');
    return `(${id}, ${text(tier)}, ${text(city)}, TIMESTAMP '2024-01-0${day}', '${op}')`;
  });
}
const append = (rows) => `INSERT INTO \${silver}.s VALUES ${values(rows)}`;
const deliver = (rows) => `INSERT OVERWRITE \${silver}.s VALUES ${values(rows)}`;
const [ON, OFF] = [{ partial_updates: true }, {}];
const EDITED = {
  'sql/dim_t.load.sql': `
    UPDATE \${gold}.dim_t SET effective_to = TIMESTAMP '2024-01-03', is_current = FALSE;
    INSERT INTO \${gold}.dim_t SELECT city, id, tier, city, at, NULL, TRUE FROM \${silver}.s;`,
};

export const LAPSES = [
  {
    name: 'partial updates start again from the stored rows, and a late row or a delete keeps its place',
    kind: 'batch',
    design: design(1),
    steps: [
      [ON, [deliver('1,silver,Oslo,2 / 2,gold,Bern,2 / 3,gold,Zug,5')], '1,silver,Oslo / 2,gold,Bern / 3,gold,Zug'],
      [OFF, [deliver('1,gold,Rome,4 / 2,,,4,D / 3,tin,Graz,3')], '1,gold,Rome / 3,gold,Zug'],
      [ON, [deliver('1,tin,Graz,3 / 2,tin,Graz,3 / 3,,Linz,6')], '1,gold,Rome / 3,gold,Linz'],
    ],
  },
  {
    name: 'partial updates do not revive a row that was corrected or outranked while they were off',
    kind: 'changes',
    design: design(1),
    steps: [
      [ON, [append('1,silver,Oslo,5 / 2,gold,Bern,2')], '1,silver,Oslo / 2,gold,Bern'],
      [
        OFF,
        ["UPDATE ${silver}.s SET tier = 'tin', at = TIMESTAMP '2024-01-01' WHERE id = 1", append('2,tin,Rome,4')],
        '1,tin,Oslo / 2,tin,Rome',
      ],
      [OFF, ["DELETE FROM ${silver}.s WHERE city = 'Rome'"], '1,tin,Oslo / 2,tin,Rome'],
      [ON, [append('1,,Graz,6')], '1,tin,Graz / 2,tin,Rome'],
    ],
  },
  {
    name: 'a soft delete keeps the last values, which were purged before partial updates started',
    kind: 'changes',
    design: (load) => design(1, ', is_deleted BOOLEAN')({ ...load, soft_delete: true }),
    steps: [
      [OFF, [append('1,gold,Oslo,4 / 2,gold,Bern,4 / 2,,,5,D')], '1,gold,Oslo / 2,gold,Bern'],
      [OFF, ['DELETE FROM ${silver}.s', append('1,,,6,D / 2,,,6,D')], '1,gold,Oslo / 2,gold,Bern'],
      [ON, [append('1,tin,Graz,2 / 2,tin,Graz,2')], '1,gold,Oslo / 2,gold,Bern'],
    ],
  },
  {
    name: 'a history keeps the versions that it gained under an edited load',
    kind: 'batch',
    design: design(2),
    steps: [
      [{}, [deliver('1,gold,Oslo,1')], '1,gold,Oslo'],
      [{}, [deliver('1,gold,Rome,3')], '1,gold,Oslo / 1,gold,Rome', EDITED],
      [{}, [deliver('1,gold,Bern,5')], '1,gold,Bern / 1,gold,Oslo / 1,gold,Rome'],
    ],
  },
];
