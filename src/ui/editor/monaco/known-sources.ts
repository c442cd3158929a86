import type { Relation } from '../sql-suggestions';

/** Monaco's completion providers are global, so the mounted editor keeps this up to date for them. */
export const knownSources: { current: readonly Relation[] } = { current: [] };
