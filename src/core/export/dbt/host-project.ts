import { dbtFolders } from '../../import';
import { fold } from '../../model';
import { mappingOf, parseYaml } from '../../project';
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
  const { models, snapshots, seeds } = dbtFolders(mappingOf(parseYaml(PROJECT_FILE, text)));
  const nodesIn = (folders: readonly string[], isSeed: boolean) =>
    folders
      .flatMap((folder) => destination.filesUnder(folder))
      .flatMap((path): HostNode[] => {
        const [, name] = (isSeed ? /(\w+)\.csv$/ : /(\w+)\.(?:sql|py)$/).exec(path) ?? [];
        return name && !path.startsWith(own) ? [{ name, path, isSeed }] : [];
      });
  const nodes = [...nodesIn([...models, ...snapshots], false), ...nodesIn(seeds, true)];
  return new Map(nodes.map((node) => [fold(node.name), node]));
}
