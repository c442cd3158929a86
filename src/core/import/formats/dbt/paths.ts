import { nameList, type YamlMapping } from '../../../project';
import type { InputFile } from '../../importer';

export const isProjectFile = (path: string) => /(^|\/)dbt_project\.yml$/.test(path) && !isInstalled(path);
export const isInstalled = (path: string) => /(^|\/)dbt_(packages|modules|internal_packages)\//.test(path);
export const folderOf = (path: string) => path.slice(0, path.lastIndexOf('/') + 1);

/** Where dbt_project.yml says that each kind of file is, also in the spellings from before dbt 1.0. */
export function dbtFolders(settings: YamlMapping, usualSeeds: readonly string[] = ['seeds']) {
  const folders = (stated: unknown) => nameList(stated).map((folder) => folder.replace(/^\.\/|\/$/g, ''));
  return {
    models: folders(settings['model-paths'] ?? settings['source-paths'] ?? 'models'),
    seeds: folders(settings['seed-paths'] ?? settings['data-paths'] ?? usualSeeds),
    snapshots: folders(settings['snapshot-paths'] ?? 'snapshots'),
    macros: folders(settings['macro-paths'] ?? 'macros'),
    tests: folders(settings['test-paths'] ?? 'tests'),
    analyses: folders(settings['analysis-paths'] ?? 'analyses'),
  };
}

const isArtifact = (kind: string) => (file: InputFile) =>
  new RegExp(`"dbt_schema_version"\\s*:\\s*"[^"]*${kind}`).test(file.text);
export const [isManifest, isCatalog] = [isArtifact('manifest'), isArtifact('catalog')];

const knownRoots = new WeakMap<object, string[]>();

/** The folders that hold a dbt_project.yml, the outermost first. */
export function rootsOf(files: readonly InputFile[]): string[] {
  const roots =
    knownRoots.get(files) ??
    files.flatMap(({ path }) => (isProjectFile(path) ? folderOf(path) : [])).sort((a, b) => a.length - b.length);
  knownRoots.set(files, roots);
  return roots;
}
