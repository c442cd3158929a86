import { type FileTools, quickParser } from '../../../core/project';

class NeedsAllTools extends Error {}

function lacking(): never {
  throw new NeedsAllTools();
}

let tools: FileTools = {
  parseYaml: quickParser(lacking),
  textOf: (content) => (typeof content === 'string' ? content : lacking()),
  encodingDoubts: lacking,
};

/**
 * The thorough YAML parser and the detector of encodings would be half of this worker's script, and most projects open
 * without them. Work that needs one starts over once they have loaded.
 */
export async function withTools<T>(work: (tools: FileTools) => T): Promise<T> {
  try {
    return work(tools);
  } catch (error) {
    if (!(error instanceof NeedsAllTools)) throw error;
    tools = (await import('../../../core/project/file-tools')).FILE_TOOLS;
    return work(tools);
  }
}
