import { readSamples } from '../data/read-samples';
import type { ProjectFiles } from '../project/files';
import { readProject } from '../project/read-project';
import type { Field } from '../sql/session';

export async function sampleColumns(samples: ProjectFiles): Promise<ReadonlyMap<string, readonly Field[]>> {
  const { batches } = await readSamples(samples, readProject(samples).model);
  return new Map(batches.flatMap(({ sources }) => [...sources].map(([name, { columns }]) => [name, columns] as const)));
}
