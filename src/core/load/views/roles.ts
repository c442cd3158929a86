import type { YamlPath } from '../../model/problem';
import type { Table } from '../../model/types';
import { mappingOf, textValue } from '../../project/values';

export interface Role {
  /** Empty when the entry names no view. */
  readonly name: string;
  readonly description?: string;
  readonly path: YamlPath;
}

/** The views under which a dimension plays its roles. An entry is `{view_name, description}` or just the name. */
export function rolesOf(table: Table): Role[] {
  const entries = table.properties.role_playing_roles;
  return (Array.isArray(entries) ? entries : []).map((entry: unknown, index) => ({
    name: textValue(mappingOf(entry).view_name) ?? textValue(entry) ?? '',
    description: textValue(mappingOf(entry).description),
    path: ['table_properties', 'role_playing_roles', index],
  }));
}
