export { byDomain, type DiagramOptions, domainTitle, drawableParts, erDiagram } from './erd/diagram';
export { erdMarkdown, markdownText, masterMarkdown, summaryMarkdown, viewMarkdown } from './erd/markdown';
export { attributeWord, block as mermaidEntity, printDiagram, quoted as mermaidString, word } from './erd/mermaid-text';
export { briefSummary, summaryDiagram } from './erd/summary';
export { originOf } from './origins';
export { jsonText, recordFile } from './stamp';
export type { Destination, Exported, ExportInput } from './target';
export { runExport, TARGETS } from './targets';
