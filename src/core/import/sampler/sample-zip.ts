import { z } from 'zod';
import { InputError, messageOf, SOURCE_KINDS } from '../../model';
import { textOf, unzipProject, zipHas } from '../../project';

const MANIFEST = 'starsmith-sample.json';
const VERSION = 1;

const name = z.string().min(1);
const text = z.string().nullish();
const column = z.object({ name, type: name, nullable: z.boolean() });
const kind = z.enum(SOURCE_KINDS).nullable();

const sourceSchema = z.object({
  name,
  place: z.tuple([name, name, name]),
  comment: text,
  /** `replaced` says why. */
  columns: z.array(column.extend({ comment: text, replaced: text })),
  primaryKey: z.array(name),
  foreignKeys: z.array(z.object({ columns: z.array(name), parent: z.array(name) })),
  /** Only when its history shows it. */
  kind,
  kindReason: z.string(),
  /** What its batches mean: as `changes` they add up, and otherwise each is whole. */
  batchedAs: kind,
  batches: z.record(z.string().regex(/^[1-9]\d{0,3}$/), name),
  notes: z.array(z.string()),
});

const manifestSchema = z.object({
  sampler: z.literal(VERSION, 'it comes from another version of Starsmith. Export the sampler again'),
  sources: z.array(sourceSchema),
  unread: z.array(z.object({ name, error: z.string() })),
  gold: z.object({
    schema: z.string(),
    error: text,
    tables: z.array(z.object({ name, view: z.boolean(), columns: z.array(column), history: text, error: text })),
  }),
});

export type SampledSource = Omit<z.infer<typeof sourceSchema>, 'batches'> & {
  readonly batches: readonly { readonly number: number; readonly rows: string }[];
};

/** The columns that the sampler took for personal, and so gave made-up values. */
export const replacedColumns = ({ columns }: SampledSource) =>
  columns.flatMap(({ name, replaced }) => (replaced ? name : []));

/** What the sampler's notebook found in a workspace. */
export type SampleZip = Omit<z.infer<typeof manifestSchema>, 'sources'> & {
  readonly file: string;
  readonly sources: readonly SampledSource[];
};

export const isSampleZip = (bytes: Uint8Array) => zipHas(bytes, MANIFEST);

export function readSampleZip(file: string, bytes: Uint8Array): SampleZip {
  const { files } = unzipProject(file, bytes);
  const refusal = (cause: string) => new InputError(`${file} cannot be read: ${cause}.`);
  const entry = (path: string) => {
    const content = files.get(path);
    if (content === undefined) throw refusal(`it lacks ${path}`);
    return textOf(content);
  };
  const json = (source: string): unknown => {
    try {
      return JSON.parse(source);
    } catch (error) {
      throw refusal(`${MANIFEST} is no JSON: ${messageOf(error)}`);
    }
  };
  const { data, error } = manifestSchema.safeParse(json(entry(MANIFEST)));
  if (!data) throw refusal(`in ${MANIFEST}, at ${error.issues[0]?.path.join('.')}: ${error.issues[0]?.message}`);
  const sources = data.sources.map((source) => ({
    ...source,
    batches: Object.entries(source.batches).map(([number, path]) => ({ number: Number(number), rows: entry(path) })),
  }));
  return { ...data, file, sources };
}
