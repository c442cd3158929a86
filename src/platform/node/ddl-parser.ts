import type { DdlParser } from '../../core/import/formats/sql/ddl-parser';

export const loadDdlParser = async () => (await import('@polyglot-sql/sdk')) as unknown as DdlParser;
