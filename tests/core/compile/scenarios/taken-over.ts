import { HISTORY, table } from '../../../support/design';

// Tables that other means loaded with rows that a MERGE cannot tell apart. Each stops on key 7, and loads once mended.

export const TAKEN_OVER_COLUMNS = 'id INT, city STRING, at TIMESTAMP';

const day = (n) => `TIMESTAMP '2024-01-0${n}'`;
const version = (city, from) => `('${city}', 7, '${city}', ${day(from)}, NULL, TRUE)`;

const repeated = (name, scd, load, stored, fails, rows) => ({
  name: `${name} stops its first run, which names the key`,
  design: {
    tables: [
      table('dim_t', `sk STRING!, id INT, city STRING${scd === 2 ? `, ${HISTORY}` : ''}`, {
        key: 'sk',
        business: 'id',
        scd_type: scd,
        load: { source: 's', ...load },
      }),
    ],
    files: { 'sources/s.yaml': 'kind: batch' },
  },
  source: `INSERT INTO \${silver}.s VALUES (7, 'Bern', ${day(5)})`,
  stored: `INSERT INTO \${gold}.dim_t VALUES ${stored}`,
  fails,
  mend: "DELETE FROM ${gold}.dim_t WHERE city = 'Rome'",
  rows,
});

const ONE_START = [version('Oslo', 1), version('Rome', 1)];
const HISTORIES = {
  'with events': { sequence_by: 'at' },
  'of snapshots': { sequence_by: 'at', snapshot: true },
  'by load time': {},
};
const MENDED = ['7,Bern', '7,Oslo'];

export const REPEATED_KEYS = [
  ...Object.entries(HISTORIES).map(([kind, load]) =>
    repeated(`a history ${kind} that has two versions of one start`, 2, load, ONE_START, /with one start/, MENDED),
  ),
  repeated(
    'a history with two current versions',
    2,
    {},
    [version('Oslo', 1), version('Rome', 2)],
    /several current/,
    MENDED,
  ),
  repeated('an SCD1 with two rows of a key', 1, {}, "('a', 7, 'Oslo'), ('b', 7, 'Rome')", /several rows/, ['7,Bern']),
];
