import { type Document, parseDocument } from 'yaml';
import { InputError, messageOf, type Place } from '../model/problem';
import { LIMITS, megabytes } from './limits';
import { quickParser } from './quick-yaml';

export { isMapping, type Mapping } from './values';

export function placeAt(file: string, text: string, offset: number): Place {
  const before = text.slice(text.startsWith('\uFEFF') ? 1 : 0, offset);
  return { file, line: before.split('\n').length, column: before.length - before.lastIndexOf('\n') };
}

/** Where brackets or indentation nest past the limit, found without recursion, which such input would overflow. */
function tooDeepAt(text: string): number | undefined {
  let brackets = 0;
  for (const { 0: token, index } of text.matchAll(/[[{]|[\]}]|\n[ ?-]{200,}(?=\S)/g)) {
    if (token.length > 1) return index + 1;
    brackets = Math.max(0, brackets + ('[{'.includes(token) ? 1 : -1));
    if (brackets > LIMITS.yamlDepth) return index;
  }
  return undefined;
}

/** What copying from a page or a chat leaves behind. The parser's own message would not name it. */
const PASTED_IN: readonly [RegExp, string][] = [
  [/^\uFEFF?```/m, 'This is a Markdown code fence; delete it and the one that closes it'],
  [/(?<=^ *(?:- )?(?:\w+:)?)\u00A0/m, 'This is a no-break space; type an ordinary one'],
];

/** The document with its source ranges. Throws a located error when the text is not valid YAML. */
export function parseYamlDocument(file: string, text: string, keepSourceTokens = false): Document.Parsed {
  if (text.length > LIMITS.yamlBytes) {
    throw new InputError(`The file is larger than ${megabytes(LIMITS.yamlBytes)}, the limit for YAML.`, { file });
  }
  const deep = tooDeepAt(text);
  if (deep !== undefined) {
    throw new InputError(`The YAML nests deeper than ${LIMITS.yamlDepth} levels.`, placeAt(file, text, deep));
  }
  // A same-length stand-in keeps the offsets true: the parser takes a lone CR for text.
  const document = parseDocument(text.replace(/\r(?!\n)/g, '\n'), {
    prettyErrors: false,
    merge: true,
    logLevel: 'error',
    keepSourceTokens,
  });
  const error = document.errors.find((each) => each.code !== 'MULTIPLE_DOCS' || hasContent(text.slice(each.pos[0])));
  if (!error) return document;
  const pasted = PASTED_IN.find(([pattern]) => pattern.test(text));
  if (pasted) throw new InputError(`Invalid YAML: ${pasted[1]}.`, placeAt(file, text, text.search(pasted[0])));
  const cause = error.code === 'MULTIPLE_DOCS' ? 'A file holds one document; move this one to its own' : error.message;
  throw new InputError(`Invalid YAML: ${cause}.`, placeAt(file, text, error.pos[0]));
}

const hasContent = (text: string) => text.replace(/^(---|\.\.\.)|#.*/gm, '').trim() !== '';

/** Counts values as a reader would meet them, so that aliases which multiply or contain themselves end the count. */
function expandsTooFar(root: unknown): boolean {
  const pending = [root];
  for (let count = 0; pending.length > 0; count++) {
    if (count + pending.length > LIMITS.yamlValues) return true;
    const value = pending.pop();
    if (typeof value === 'object' && value !== null) for (const item of Object.values(value)) pending.push(item);
  }
  return false;
}

export function plainValue(file: string, document: Document.Parsed): unknown {
  try {
    const value: unknown = document.toJS({ maxAliasCount: LIMITS.yamlAliases });
    if (!expandsTooFar(value)) return value;
  } catch (error) {
    throw new InputError(`Invalid YAML: ${messageOf(error)}.`, { file });
  }
  throw new InputError(`The YAML expands to more than ${LIMITS.yamlValues} values, which is the limit.`, { file });
}

export const parseYaml = quickParser((file, text) => plainValue(file, parseYamlDocument(file, text)));
