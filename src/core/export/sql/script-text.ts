import type { Settings } from '../../model/settings';
import { id } from '../../sql/builder';

/**
 * Text that stays a comment: Spark expands `${...}` there too, a closing backslash would continue the comment onto
 * the next line, and many clients cut a script at any semicolon.
 */
export const commentLines = (text: string) =>
  text
    .split(/\r\n|[\r\n\u0085\u2028\u2029]/)
    .map((line) =>
      `-- ${line
        .replaceAll('${', '$ {')
        .replaceAll(';', ',')
        .replace(/\\\s*$/, '\\.')}`.trimEnd(),
    )
    .join('\n');

/** Open-source Spark has one catalog, and on Fabric the lakehouse that a session is attached to stands for it. */
export const catalogOf = ({ profile, catalog }: Settings) => (profile === 'oss' || profile === 'fabric' ? '' : catalog);

/** The settings whose value cannot be part of a table's name. A schema is also named inside strings. */
export const badSchemaNames = (settings: Settings) =>
  [
    { name: catalogOf(settings) || 'unused', path: ['catalog'] },
    { name: settings.schemas.silver, path: ['schemas', 'silver'] },
    { name: settings.schemas.gold, path: ['schemas', 'gold'] },
  ].filter(({ name }) => !/^[\p{L}\p{N}_-]+$/u.test(name));

export function fillSchemas(sql: string, settings: Settings): string {
  const schema = (layer: 'gold' | 'silver') =>
    id(...[catalogOf(settings), settings.schemas[layer]].filter(Boolean)).text;
  return sql.replace(/\$\{(gold|silver)\}/g, (_, layer: 'gold' | 'silver') => schema(layer));
}
