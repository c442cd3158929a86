import { z } from 'zod';
import { loadOptionsSchema } from './load-options';

export const settingsSchema = z.object({
  format: z.int().positive().default(1).describe('The version of the project format.'),
  name: z.string().default('starsmith').describe('Names the exported bundle and its jobs.'),
  catalog: z.string().default('main'),
  schemas: z.object({ silver: z.string().default('silver'), gold: z.string().default('gold') }).prefault({}),
  profile: z.enum(['databricks', 'classic', 'oss', 'fabric']).default('databricks').describe('Where the tables live.'),
  defaults: z.object({ load: loadOptionsSchema.optional() }).prefault({}).describe('Applies to every table.'),
  lint: z.object({ off: z.array(z.string()).default([]) }).prefault({}),
});

export type Settings = z.infer<typeof settingsSchema>;
export type Profile = Settings['profile'];
