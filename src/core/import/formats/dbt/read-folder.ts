import { counted } from '../../../model';
import { isMapping, mappingOf, textValue, type YamlMapping } from '../../../project';
import { documentOf, mappingsIn } from '../../documents';
import type { ImportContext, InputFile } from '../../importer';
import { otherKeys } from '../../not-kept';
import { dbtFolders, folderOf, isProjectFile } from './paths';
import { blocksIn, type DbtInput, type DbtModel, type DbtProject, macrosIn } from './project';
import { versionsOf } from './versions';

const SECTIONS = 'version models snapshots seeds sources unit_tests semantic_models metrics exposures';

const stemOf = (path: string) => path.slice(folderOf(path).length).replace(/\.\w+$/, '');
const listIn = (value: unknown) =>
  Array.isArray(value) ? mappingsIn(value).filter(({ name }) => textValue(name)) : [];

/** What dbt_project.yml says at each level of a path. The deepest wins. */
function configAlong(tree: unknown, path: readonly string[]): YamlMapping {
  const own = Object.entries(mappingOf(tree))
    .filter(([key, value]) => key.startsWith('+') || /^(column_types|vars)$/.test(key) || !isMapping(value))
    .map(([key, value]) => [key.replace(/^\+/, ''), value]);
  const [next, ...rest] = path;
  return { ...Object.fromEntries(own), ...(next === undefined ? {} : configAlong(mappingOf(tree)[next], rest)) };
}

function adapterIn(profiles: YamlMapping, name: unknown): string | undefined {
  const { target, outputs } = mappingOf(profiles[String(name)]);
  return textValue(mappingOf(mappingOf(outputs)[String(target)] ?? mappingsIn(outputs)[0]).type);
}

/** A project from its files. Without dbt_project.yml, they are taken for properties files alone. */
export function readFolder(files: readonly InputFile[], context: ImportContext): DbtProject {
  const main = files.find(({ path }) => isProjectFile(path));
  const root = folderOf(main?.path ?? '');
  const read = (file?: InputFile) => mappingOf(file && documentOf(file, context));
  const settings = read(main);
  const name = textValue(settings.name) ?? '';
  // Before dbt 1.0, seeds were in `data` unless the project said otherwise.
  const paths = dbtFolders(settings, ['seeds', 'data']);
  const prefixOf = (folder: string) => `${root}${folder}/`;
  const under = (extension: RegExp, folders: readonly string[]) =>
    folders.flatMap((folder) => {
      const prefix = prefixOf(folder);
      return files
        .filter(({ path }) => main && path.startsWith(prefix) && extension.test(path))
        .map((file) => ({ file, folders: file.path.slice(prefix.length).split('/').slice(0, -1) }));
    });
  const everywhere = [...paths.models, ...paths.seeds, ...paths.snapshots];
  const documents = (main ? under(/\.ya?ml$/, everywhere).map(({ file }) => file) : files).map((file) => ({
    at: { file: file.path },
    document: read(file),
  }));
  const entries = (key: string) =>
    documents.flatMap(({ at, document }) => listIn(document[key]).map((properties) => ({ at, properties })));
  const configOf = (key: string, path: readonly string[], properties: YamlMapping = {}) => ({
    ...configAlong(settings[key], [name, ...path]),
    ...mappingOf(properties.config),
  });

  const code = [
    ...under(/\.(sql|py)$/, paths.models).map((each) => ({
      ...each,
      key: 'models',
      stem: stemOf(each.file.path),
      template: each.file.text,
    })),
    ...under(/\.sql$/, paths.snapshots).flatMap((each) =>
      blocksIn(each.file.text, 'snapshot').map((block) => ({
        ...each,
        key: 'snapshots',
        stem: block.name,
        template: block.body,
      })),
    ),
  ];
  const described = ['models', 'snapshots'].flatMap((key) =>
    entries(key).flatMap(({ at, properties }) => versionsOf(properties).map((version) => ({ ...version, at, key }))),
  );
  const coded = code.map(({ file, folders, key, stem, template }): DbtModel => {
    const entry = described.find(({ stems }) => stems.includes(stem));
    return {
      name: entry?.name ?? stem,
      at: { file: file.path },
      isSnapshot: key === 'snapshots',
      properties: entry?.properties ?? {},
      config: configOf(key, [...folders, stem], entry?.properties),
      folder: folders[0],
      language: file.path.endsWith('.py') ? 'python' : 'sql',
      template,
    };
  });
  const uncoded = described.flatMap(({ name, stems, at, key, properties, isLatest }): DbtModel[] => {
    if (code.some(({ stem }) => stems.includes(stem))) return [];
    const relation = key === 'snapshots' ? textValue(properties.relation) : undefined;
    if (!isLatest || (main && !relation)) {
      context.report(
        'info',
        at,
        `Skipped ${name}: ${isLatest ? 'no model has that name' : 'it is not the latest version'}.`,
      );
      return [];
    }
    const template = main && `select * from {{ ${relation} }}`;
    return [
      { name, at, isSnapshot: key === 'snapshots', properties, config: configOf(key, [name], properties), template },
    ];
  });

  const seedEntries = entries('seeds');
  const seeds = under(/\.csv$/i, paths.seeds).map(({ file, folders }): DbtInput => {
    const seed = stemOf(file.path);
    const properties = seedEntries.find((entry) => entry.properties.name === seed)?.properties ?? {};
    return {
      name: seed,
      at: { file: file.path },
      properties,
      config: configOf('seeds', [...folders, seed], properties),
      file,
    };
  });
  const sources = entries('sources').flatMap(({ at, properties: { name: group, schema = group, database, tables } }) =>
    listIn(tables).map(
      (table): DbtInput => ({
        name: String(table.name),
        group: String(group),
        at,
        properties: { schema, database, ...table },
        config: {},
      }),
    ),
  );

  const skip = (found: readonly unknown[], what: string, why: string) => {
    if (found.length > 0)
      context.report('info', { file: main?.path ?? '' }, `Skipped ${counted(found.length, what)}: ${why}.`);
  };
  skip(under(/\.sql$/, paths.tests), 'SQL test', 'only tests of columns become rules');
  skip(under(/\.sql$/, paths.analyses), 'analysis file', 'dbt builds no table of them');
  skip(
    Object.keys(settings).filter((key) => key.startsWith('on-run-')),
    'hook',
    'a design runs none',
  );
  const isUsed = ({ path }: InputFile) =>
    /\.(ya?ml|md)$/.test(path) ||
    (/\.(sql|py|csv)$/i.test(path) && usedFolders.some((folder) => path.startsWith(folder)));
  const usedFolders = Object.values(paths).flat().map(prefixOf);
  skip(main ? files.filter((file) => !isUsed(file)) : [], 'other file', 'dbt builds nothing from them');
  for (const key of ['unit_test', 'semantic_model', 'metric', 'exposure'])
    skip(entries(`${key}s`), key.replace('_', ' '), 'a design has no place for them');
  for (const { at, properties } of entries('sources'))
    context.notKept.add(at, 'keys of sources and seeds', [
      ...otherKeys(properties, 'name schema database tables config'),
      ...otherKeys(properties.config, ''),
    ]);
  for (const { at, document } of documents) context.notKept.add(at, 'sections', otherKeys(document, SECTIONS));
  return {
    name,
    at: { file: main?.path ?? files[0]?.path ?? '' },
    adapter: adapterIn(read(files.find(({ path }) => path === `${root}profiles.yml`)), settings.profile),
    vars: { ...mappingOf(configAlong(settings.models, [name]).vars), ...mappingOf(settings.vars) },
    macros: under(/\.sql$/, paths.macros).flatMap(({ file }) => macrosIn(file.text)),
    docs: new Map(
      files
        .filter(({ path }) => path.endsWith('.md'))
        .flatMap(({ text }) => blocksIn(text, 'docs').map(({ name, body }) => [name, body.trim()] as const)),
    ),
    models: [...coded, ...uncoded],
    inputs: [...seeds, ...sources],
  };
}
