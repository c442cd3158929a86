import type { DdlParser } from '../../core/import/formats/sql/ddl-parser';
import type { ImportTools } from '../../core/import/plan-import';

export const importTools: ImportTools = {
  loadParser: async () => (await import('@polyglot-sql/sdk')) as unknown as DdlParser,
  openSession: async () => (await import('./session')).openNodeSession(),
};
