import type { Model } from '../model';

/** The table to preview before the user has chosen one. A history has the most to show. */
export const firstToPreview = ({ tables }: Model) => tables.find(({ scdType }) => scdType === 2) ?? tables[0];
