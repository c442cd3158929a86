import type { Exported, ExportInput } from '../export';
import { runExport } from '../export';
import type { Profile } from '../model';
import { requireSoundSettings } from '../project';
import type { Design } from './open-design';

/** The targets whose files run the users' logic. */
const LOADING_TARGETS = ['databricks', 'sql', 'fabricks', 'easyfabric', 'dbt', 'pipeline'];

/** The target's files, with the problems of reading the design and those of writing it. */
export async function exportDesign(design: Design & ExportInput, target: string, profile?: Profile): Promise<Exported> {
  requireSoundSettings(design.files, design);
  const { files, problems } = await runExport(target, design, profile);
  const mistyped = LOADING_TARGETS.includes(target)
    ? await (await import('../lint/check-types')).checkTypes(design.model)
    : [];
  return { files, problems: [...design.problems, ...problems, ...mistyped] };
}
