import type { FileTools } from './read-file';
import { encodingDoubts, textOf } from './text';
import { parseYaml } from './yaml-text';

export const FILE_TOOLS: FileTools = { parseYaml, textOf, encodingDoubts };
