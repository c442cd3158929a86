import { AUDIT, table } from '../../../support/design';

const customer = (load, { columns = 'id INT, city STRING', ...rest } = {}) =>
  table('dim_customer', columns, { key: 'id', scd_type: 1, ...rest, load: { source: 'customers', ...load } });

/** A batch of `customers`, and `dim_customer` after it. */
const batch = (source, after, rest) => ({ silver: { customers: source }, gold: { dim_customer: after }, ...rest });

const CHANGES = { sequence_by: 'seq', delete_when: "op = 'D'" };

export const DIMENSIONS = [
  {
    name: 'SCD0 by load time keeps the first row of each key',
    tables: [customer({}, { scd_type: 0 })],
    batches: [batch('id,city\n1,Oslo', 'id,city\n1,Oslo'), batch('id,city\n1,Rome\n2,Bern', 'id,city\n1,Oslo\n2,Bern')],
  },
  {
    name: 'SCD0 with a sequence takes an earlier row that comes late, and ignores deletes',
    tables: [customer(CHANGES, { scd_type: 0 })],
    batches: [
      batch('id,city,seq,op\n1,Oslo,5,U\n2,Bern,5,D', 'id,city\n1,Oslo'),
      batch('id,city,seq,op\n1,Rome,3,U\n1,,9,D\n2,Graz,7,U', 'id,city\n1,Rome\n2,Graz'),
    ],
  },
  {
    name: 'SCD1 overwrites, also with NULL, and stamps only the rows that change',
    tables: [customer({}, { columns: `id INT, city STRING, ${AUDIT}` })],
    batches: [
      batch('id,city\n1,Oslo\n2,Bern\n3,Graz', 'id,city\n1,Oslo\n2,Bern\n3,Graz'),
      batch(
        'id,city\n1,\n2,Bern\n4,""',
        `id,city,record_created_timestamp,record_updated_timestamp
        1,,2025-01-02,2025-01-03
        2,Bern,2025-01-02,2025-01-02
        3,Graz,2025-01-02,2025-01-02
        4,"",2025-01-03,2025-01-03`,
      ),
    ],
  },
  {
    name: 'rows of one key that differ and come together are bad rows, and a later one replaces them',
    tables: [customer({})],
    batches: [
      batch('id,city\n1,Oslo\n1,Rome\n1,\n2,Bern\n2,Bern', 'id', {
        fails: /nothing says which is the later.* 1,; 1,Oslo; 1,Rome$/,
      }),
      batch('id,city\n1,Rome\n2,Bern\n2,Bern', 'id,city\n1,Rome\n2,Bern'),
      batch('id,city\n1,Oslo', 'id,city\n1,Oslo\n2,Bern'),
      batch('id,city\n1,Rome', 'id,city\n1,Rome\n2,Bern'),
    ],
  },
  {
    name: 'a further sequence column decides a tie',
    tables: [customer({ sequence_by: ['seq', 'lsn'] })],
    batches: [
      batch('id,city,seq,lsn\n1,Rome,1,9\n1,Oslo,1,10', 'id,city\n1,Oslo'),
      batch('id,city,seq,lsn\n1,Wien,1,2', 'id,city\n1,Oslo'),
    ],
  },
  {
    name: 'SCD1 deletes, and an older row does not bring the key back',
    tables: [customer({ ...CHANGES, incremental: { column: 'arrival' } })],
    batches: [
      batch('id,city,seq,op,arrival\n1,Oslo,1,U,1\n2,Bern,1,U,1', 'id,city\n1,Oslo\n2,Bern'),
      batch('id,city,seq,op,arrival\n1,,5,D,2\n9,,5,D,2', 'id,city\n2,Bern'),
      batch('id,city,seq,op,arrival\n1,Rome,3,U,3\n2,Graz,0,U,3', 'id,city\n2,Bern'),
      batch('id,city,seq,op,arrival\n1,Wien,6,U,4', 'id,city\n1,Wien\n2,Bern'),
    ],
  },
  {
    name: 'a soft delete keeps the last values, and a return clears the flag',
    tables: [customer({ ...CHANGES, soft_delete: true }, { columns: 'id INT, city STRING, is_deleted BOOLEAN!' })],
    batches: [
      batch('id,city,seq,op\n1,Oslo,1,U\n1,,5,D\n9,,5,D', 'id,city,is_deleted\n1,Oslo,true'),
      batch('id,city,seq,op\n1,Rome,3,U', 'id,city,is_deleted\n1,Rome,true'),
      batch('id,city,seq,op\n1,Rome,6,U', 'id,city,is_deleted\n1,Rome,false'),
    ],
  },
  {
    name: 'a snapshot flags the keys that it leaves out, and an empty one fails',
    tables: [customer({ snapshot: true, soft_delete: true }, { columns: 'id INT, city STRING, is_deleted BOOLEAN!' })],
    batches: [
      batch('id,city\n1,Oslo\n2,Bern', 'id,city,is_deleted\n1,Oslo,false\n2,Bern,false'),
      batch('id,city\n2,Graz', 'id,city,is_deleted\n1,Oslo,true\n2,Graz,false'),
      batch('id,city', 'id,city,is_deleted\n1,Oslo,true\n2,Graz,false', { fails: /snapshot is empty/ }),
      batch('id,city\n1,Oslo', 'id,city,is_deleted\n1,Oslo,false\n2,Graz,true'),
    ],
  },
  {
    name: 'an empty snapshot that is allowed deletes all but the unknown member',
    tables: [customer({ snapshot: true, allow_empty_snapshot: true, unknown_member: true })],
    batches: [batch('id,city\n1,Oslo', 'id,city\n-1,Unknown\n1,Oslo'), batch('id,city', 'id,city\n-1,Unknown')],
  },
  {
    name: 'late: ignore skips and counts the rows at or before the mark',
    tables: [customer({ sequence_by: 'seq', late: 'ignore' })],
    files: { 'sources/customers.yaml': 'kind: batch' },
    batches: [
      batch('id,city,seq\n1,Oslo,9', 'id,city\n1,Oslo'),
      batch('id,city,seq\n1,Rome,9\n2,Bern,3\n3,Graz,10', 'id,city\n1,Oslo\n3,Graz', {
        warns: /were skipped. 1,Rome,9; 2,Bern,3$/,
      }),
    ],
  },
  {
    name: 'a NULL in a required column fails the batch and names the row',
    tables: [customer({}, { columns: 'id INT, city STRING!' })],
    batches: [
      batch('id,city\n1,Oslo', 'id,city\n1,Oslo'),
      batch('id,city\n1,Rome\n2,', 'id,city\n1,Oslo', { fails: / 2,city cannot be NULL$/ }),
      batch('id,city\n3,Graz', 'id,city\n1,Oslo\n3,Graz'),
    ],
  },
  {
    name: 'without deduplication, two rows of a key fail the batch',
    tables: [customer({ deduplicate: false })],
    batches: [
      batch('id,city\n1,Oslo\n1,Rome\n2,Bern', 'id,city', { fails: /should identify one row.* 1,Oslo; 1,Rome$/ }),
    ],
  },
  {
    name: 'a check that fails after the write undoes it, events included',
    tables: [customer({ sequence_by: 'seq', checks: { max_rows: 2 } })],
    batches: [
      batch('id,city,seq\n1,Oslo,1', 'id,city\n1,Oslo'),
      batch('id,city,seq\n1,Rome,9\n2,Bern,9\n3,Graz,9', 'id,city\n1,Oslo', { fails: /more than max_rows/ }),
      batch('id,city,seq\n1,Wien,2', 'id,city\n1,Wien'),
    ],
  },
  {
    name: 'update_where leaves the other stored rows alone',
    tables: [customer({ update_where: "city <> 'Oslo'", snapshot: true })],
    batches: [
      batch('id,city\n1,Oslo\n2,Bern\n3,Oslo\n4,Graz', 'id,city\n1,Oslo\n2,Bern\n3,Oslo\n4,Graz'),
      batch('id,city\n1,Rome\n2,Rome', 'id,city\n1,Oslo\n2,Rome\n3,Oslo'),
    ],
  },
  {
    name: 'columns are mapped, derived, cast, filtered, and NULL where that is allowed',
    tables: [
      customer(
        { where: "town <> 'Test'", auto_null_column: true },
        {
          columns: 'id STRING, city STRING, shout STRING, phone STRING',
          lineage: { id: { silver_column: 'no' }, city: { silver_column: 'town' }, shout: 'upper(city)' },
        },
      ),
    ],
    files: { 'sources/customers.yaml': 'columns: {"no": INT, town: STRING}' },
    batches: [batch('no,town\n1,Oslo\n2,Test', 'id,city,shout,phone\n1,Oslo,OSLO,')],
  },
  {
    name: 'the current view of an SCD2 source shows its open versions alone',
    tables: [customer({ pattern: 'current_view' })],
    batches: [
      batch(
        'id,city,effective_from,effective_to,is_current\n1,Oslo,2024-01-01,,true\n2,Bern,2024-01-01,,true',
        'id,city\n1,Oslo\n2,Bern',
      ),
      batch(
        `id,city,effective_from,effective_to,is_current
        1,Oslo,2024-01-01,2024-02-01,false
        1,Graz,2024-02-01,,true
        2,Bern,2024-01-01,2024-02-01,false`,
        'id,city\n1,Graz',
      ),
    ],
  },
  {
    name: 'the unknown member stays as it is, and stands for a source row with its key',
    tables: [
      customer(
        { unknown_member: true, snapshot: true },
        { columns: 'sk INT!, code STRING, city STRING, age INT, vip BOOLEAN!', key: 'sk', business: 'code' },
      ),
    ],
    batches: [
      batch(
        'code,city,age,vip\nA,Oslo,30,true\n-1,Rome,1,true',
        'sk,code,city,age,vip\n-1,UNKNOWN,Unknown,,false\n1,A,Oslo,30,true',
        { warns: /unknown member's key.* -1,Rome/ },
      ),
      batch('code,city,age,vip\nB,Bern,40,false', 'sk,code\n-1,UNKNOWN\n2,B'),
    ],
  },
];
