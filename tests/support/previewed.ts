import { readSamples } from '../../src/core/data';
import { runBatches } from '../../src/core/preview';
import { projectOf } from './exporting';

export const errorsAmong = (problems) => problems.filter(({ severity }) => severity === 'error');

/** Reads a project and loads its samples. `misread` has the problems of reading, and `problems` those of the run too. */
export async function previewed(session, files, { afterBatch, ...options } = {}) {
  const { model, problems: unread } = projectOf(files);
  const samples = await readSamples(files, model);
  const hooks = afterBatch && { afterBatch: (result) => afterBatch(result, model) };
  const run = await runBatches(session, model, samples, { hooks, ...options });
  const misread = [...unread, ...samples.problems];
  return { model, samples, run, misread, problems: [...misread, ...run.problems] };
}
