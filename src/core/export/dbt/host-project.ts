import { fold } from '../../model';
import { mappingOf, nameList, parseYaml } from '../../project';
import type { Destination } from '../target';

/** A model, snapshot or seed of the dbt project that the export goes into. */
export interface HostNode {
  readonly name: string;
  readonly path: string;
  readonly isSeed: boolean;
}

const PROJECT_FILE = 'dbt_project.yml';

/** By folded name. `own` is the folder that this export writes its models to. */
export function hostNodes(destination: Destination | undefined, own: string): Map<string, HostNode> {
  const text = destination?.read(PROJECT_FILE);
  if (!destination || text === undefined) return new Map();
  const settings = mappingOf(parseYaml(PROJECT_FILE, text));
  const nodes = ['model', 'snapshot', 'seed'].flatMap((kind) =>
    nameList(settings[`${kind}-paths`] ?? `${kind}s`)
      .flatMap((folder) => destination.filesUnder(folder))
      .flatMap((path): HostNode[] => {
        const isSeed = kind === 'seed';
        const [, name] = (isSeed ? /(\w+)\.csv$/ : /(\w+)\.(?:sql|py)$/).exec(path) ?? [];
        return name && !path.startsWith(own) ? [{ name, path, isSeed }] : [];
      }),
  );
  return new Map(nodes.map((node) => [fold(node.name), node]));
}
