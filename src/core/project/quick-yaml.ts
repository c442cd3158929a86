import { load, YAMLException } from 'js-yaml';
import { LIMITS } from './limits';

export type YamlParser = (file: string, text: string) => unknown;

/**
 * js-yaml is three times as fast, which decides how soon a large project opens. Whatever it refuses goes to `thorough`,
 * the parser that edits use, which forgives more and explains better.
 */
export const quickParser =
  (thorough: YamlParser): YamlParser =>
  (file, text) => {
    try {
      if (text.length <= LIMITS.yamlBytes && !text.includes('<<'))
        return load(text, { maxAliases: 0, maxDepth: LIMITS.yamlDepth });
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
    }
    return thorough(file, text);
  };
