import type { Model, Table } from '../../model';
import { findTable, fold, freeName, sameName, statedCatalog } from '../../model';
import type { Relation } from '../../spec';
import { bareTable, PROFILES } from '../../spec';
import type { Sql } from '../../sql';
import type { HostNode } from './host-project';
import { inert, modelRef, sourceRef } from './jinja';

export const isPlain = (name: string) => /^[a-z_]\w*$/i.test(name);

/** A name that dbt takes for a project, a source or a test. */
export const slug = (name: string) =>
  fold(name)
    .replace(/\W+/g, '_')
    .replace(/^(?![a-z_])/, '_');

export const described = (text: string | undefined) => (text === undefined ? undefined : inert(text));

interface SourceGroup {
  readonly catalog?: string;
  readonly schema: string;
  readonly tables: Map<string, Relation>;
}

/** Says how dbt names each table, and gathers the sources that it was asked about. */
export class Places {
  readonly project: string;
  private readonly groups = new Map<string, SourceGroup>();
  private readonly logs = new Map<string, string>();

  /** `built` are the tables that have a model. Any other is a source, unless the `host` project builds it. */
  constructor(
    readonly model: Model,
    private readonly built: ReadonlySet<Table>,
    private readonly host: ReadonlyMap<string, HostNode>,
  ) {
    this.project = slug(model.settings.name);
  }

  of(relation: Relation): Sql {
    const { owner } = relation;
    if (owner && this.built.has(owner)) return modelRef(owner.name);
    const node = this.host.get(fold(owner?.name ?? bareTable(relation)));
    const isPlaced = relation.source?.schema !== undefined || relation.source?.catalog !== undefined;
    if (node && (owner || (node.isSeed && !isPlaced))) return modelRef(node.name);
    const [name, { tables }] = this.groupOf(relation);
    const table = owner?.name ?? bareTable(relation);
    const known = [...tables].find(([, each]) => sameName(each.owner?.name ?? bareTable(each), table))?.[0];
    const free = known ?? freeName(slug(table), [...tables.keys()]);
    tables.set(free, relation);
    return sourceRef(name, free);
  }

  gold = (name: string) => this.of({ name, layer: 'gold', owner: findTable(this.model, name) });

  /** The model that remembers a source's rows. */
  logOf({ name }: Relation): string {
    const taken = [...this.model.tables.map((table) => table.name), ...this.logs.values()];
    const log = this.logs.get(fold(name)) ?? freeName(`stg_${this.project}__${slug(name)}_log`, taken);
    this.logs.set(fold(name), log);
    return log;
  }

  /** Each starts with the project's name, so that none clashes with a source that a dbt project has already. */
  private groupOf({ layer, source }: Relation): [string, SourceGroup] {
    const { settings } = this.model;
    const stated = PROFILES[settings.profile].unityCatalog ? statedCatalog(settings, layer) : undefined;
    const [catalog, schema] = [source?.catalog ?? stated, source?.schema ?? settings.schemas[layer]];
    const known = [...this.groups].find(([, each]) => each.catalog === catalog && sameName(each.schema, schema));
    if (known) return known;
    const name = freeName(`${this.project}_${slug(source?.schema ?? layer)}`, [...this.groups.keys()]);
    const group = { catalog, schema, tables: new Map() };
    this.groups.set(name, group);
    return [name, group];
  }

  sources(): object[] {
    const { unityCatalog } = PROFILES[this.model.settings.profile];
    return [...this.groups].map(([name, { catalog, schema, tables }]) => ({
      name,
      // dbt-spark refuses a database, and quotes no schema.
      ...(unityCatalog
        ? { database: described(catalog), schema: inert(schema) }
        : { schema: inert(catalog === undefined ? schema : `${catalog}.${schema}`) }),
      tables: [...tables].map(([name, relation]) => {
        const table = relation.owner?.name ?? bareTable(relation);
        const { description } = relation.owner ?? relation.source?.declared?.options ?? {};
        return {
          name,
          identifier: table === name ? undefined : inert(table),
          quoting: isPlain(table) ? undefined : { identifier: true },
          description: typeof description === 'string' ? inert(description) : undefined,
          columns: relation.columns?.map((column) => ({ name: inert(column.name), data_type: described(column.type) })),
        };
      }),
    }));
  }
}
