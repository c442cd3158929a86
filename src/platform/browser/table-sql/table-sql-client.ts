import type { SqlService } from '../../../core/edit/sql/sql-service';
import type { Model } from '../../../core/model/types';
import { modelDelta } from '../model/mirror';
import { type Caller, workerClient } from '../worker-client';
import type { TableSqlHost } from './table-sql.worker';

let client: Caller<TableSqlHost> | undefined;
let sent: Model | undefined;

function started() {
  client ??= workerClient(new Worker(new URL('./table-sql.worker.ts', import.meta.url), { type: 'module' }));
  return client;
}

function delta(model: Model) {
  const changed = modelDelta(sent, model);
  sent = model;
  return changed;
}

export const tableSqlClient: SqlService = {
  sampleColumns: (...input) => started()((host) => host.sampleColumns(...input)),
  sqlOf: (model, ...rest) => started()((host) => host.sqlOf(delta(model), ...rest)),
  sourceMatch: (model, ...rest) => started()((host) => host.sourceMatch(delta(model), ...rest)),
  ddlEdit: (model, ...rest) => started()(async (host) => host.ddlEdit(delta(model), ...rest)),
};
