import { quickParser, type YamlParser } from '../../../core/project/quick-yaml';

class NeedsThoroughParser extends Error {}

let parser = quickParser(() => {
  throw new NeedsThoroughParser();
});
let queue: Promise<unknown> = Promise.resolve();

/**
 * The thorough YAML parser is a third of this worker's script, and most projects open without it. Work that needs it
 * starts over once it has loaded, and later work waits its turn.
 */
export function withParser<T>(work: (parse: YamlParser) => T): Promise<T> {
  const result = queue.then(async () => {
    try {
      return work(parser);
    } catch (error) {
      if (!(error instanceof NeedsThoroughParser)) throw error;
      parser = (await import('../../../core/project/yaml-text')).parseYaml;
      return work(parser);
    }
  });
  queue = result.catch(() => undefined);
  return result;
}
