import { sameName } from '../../model';
import type { LoadSpec, MappedField, SourceRead } from '../../spec';
import { soleReference } from '../../sql';
import { fieldsOf } from './mapping';

/** The stored column that holds a source column exactly. */
export const copyOfRead = (spec: LoadSpec, { alias, name }: SourceRead) =>
  fieldsOf(spec, spec.copied).find(({ value, reads }) => {
    const [only] = reads;
    return only && only.alias === alias && sameName(soleReference(value.text, [alias ?? ''])?.name ?? '', name);
  });

/** The stored columns that hold the main source's own key, if all of it is kept. */
export function keptSourceKey(spec: LoadSpec): MappedField[] | undefined {
  const key = spec.main?.latest?.key ?? [];
  const copies = key.flatMap((name) => copyOfRead(spec, { alias: spec.mapping.mainAlias, name }) ?? []);
  return key.length > 0 && copies.length === key.length ? copies : undefined;
}
