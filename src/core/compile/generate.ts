import type { LoadSpec, Relation } from '../spec';
import { isFindable, placeOf } from '../spec';
import { tableChecks } from './checks/table-checks';
import { checksBefore } from './checks/user-checks';
import { LoadDraft } from './draft';
import type { PlanInput } from './plan';
import { oneLine, printSteps } from './script';
import { checkBadRows, orderFields, readSource } from './stages/source';
import { EVERYTHING } from './stages/touched';
import { checkContest } from './stages/winners';
import { loadCarried } from './strategies/carried';
import { loadFabricks } from './strategies/fabricks/load';
import { loadFolded } from './strategies/folded';
import { loadHistory } from './strategies/history/load';
import { loadKeyed } from './strategies/keyed';
import { loadKeyless } from './strategies/keyless';

/** The load that a spec gives. Without `versions`, it is for a runner that cannot tell what has changed in an input. */
export function generateLoad(spec: LoadSpec, versions = true) {
  const draft = new LoadDraft(spec, versions && !spec.isView);
  const { write } = spec;
  if (write.kind !== 'external') for (const step of checksBefore(spec)) draft.addAsWritten(step);
  if (spec.isView && write.kind !== 'external') checkView(draft);
  else if (write.kind === 'keyed') (spec.folding?.over === 'events' ? loadFolded : loadKeyed)(draft, write);
  else if (write.kind === 'keyless') loadKeyless(draft, write);
  else if (write.kind === 'history') loadHistory(draft, write);
  else if (write.kind === 'carried') loadCarried(draft, write);
  else if (write.kind === 'fabricks') loadFabricks(draft, write.job);
  const steps = draft.finish();
  const inputs = spec.inputs.map(({ name, relation }): PlanInput => planInput(name, relation));
  const { memory, adoption, resumption, backfills, outcome } = draft;
  return { steps, inputs, memory, adoption, resumption, backfills, outcome };
}

export const planInput = (name: string, relation: Relation): PlanInput => ({
  name,
  table: placeOf(relation).text,
  ...(relation.layer === 'silver' && { source: relation.name }),
});

/** A view has no change to stage, so its rows are checked as they are. It cannot see in which order they arrived. */
function checkView(draft: LoadDraft): void {
  const { spec } = draft;
  const { write, fields } = spec;
  const key = spec.mapping.groups ? spec.key : spec.sourceKey;
  const competes = write.kind === 'keyed' && !write.unique && isFindable(spec);
  const source = readSource(draft, EVERYTHING, { contest: competes ? [...key, ...orderFields(spec)] : undefined });
  checkBadRows(draft, source, key);
  if (competes) checkContest(draft, { write, rows: source.view, key, fields }, source.repeats);
  for (const step of tableChecks(spec)) draft.addAsWritten(step);
}

/** The load as the editor shows it. */
export function printLoad(spec: LoadSpec): string {
  if (spec.write.kind === 'external') return `-- There is nothing to run. ${oneLine(spec.write.reason)}\n`;
  const { steps, inputs } = generateLoad(spec);
  return steps.length === 0 ? '-- There is nothing to run. This is a view.\n' : printSteps(steps, inputs);
}
