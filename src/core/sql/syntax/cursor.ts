import { parseType, type SparkType } from '../../model';
import type { Name, Span } from './ast';
import { Fault, fail, refusal, refuse, UNSUPPORTED } from './errors';
import { TIME_UNITS } from './keywords';
import { isName, type Token } from './tokenize';

const MAX_DEPTH = 100;

/** How a type starts that Spark or Databricks may know although `parseType` does not. */
const OTHER_TYPES = /^(ARRAY <|MAP <|STRUCT|OBJECT|INTERVAL|TIME\b|VOID|GEOMETRY|GEOGRAPHY|\$)/i;

/** The index after the type that starts at `index`. */
export function typeEnd(tokens: readonly Token[], index: number): number {
  let at = index + 1;
  if (tokens[index]?.key === 'INTERVAL') {
    while (TIME_UNITS.has(tokens[at]?.key ?? '') || tokens[at]?.key === 'TO') at++;
    return at;
  }
  const nests = ['ARRAY', 'MAP', 'STRUCT'].includes(tokens[index]?.key ?? '');
  const [open, close] = nests ? '<>' : '()';
  if (tokens[at]?.key !== open) return at;
  for (let depth = 0; at < tokens.length; at++) {
    if (tokens[at]?.key === open) depth++;
    if (tokens[at]?.key === close && --depth === 0) break;
  }
  return at + 1;
}

function syntaxError(token: Token | undefined, end: number, expected?: string): never {
  const near = token ? `'${token.value.slice(0, 40)}'` : 'the end of the statement';
  const cause = token?.kind === 'broken' ? ' This quote or comment never ends.' : expected && ` Expected ${expected}.`;
  return fail('PARSE_SYNTAX_ERROR', `Syntax error at or near ${near}.${cause ?? ''}`, token?.start ?? end);
}

export class Cursor {
  index = 0;
  /** The tokens so far that name a column, a table or an alias. */
  readonly named = new Set<Token>();
  /** The first thing so far that is valid, but that the preview does not run. */
  refused?: Fault;
  private depth = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get done() {
    return this.index >= this.tokens.length;
  }

  get at() {
    return this.peek()?.start ?? this.tokens.at(-1)?.end ?? 0;
  }

  /** From `start` to the end of the last token read. */
  spanFrom(start: number): Span {
    return { start, end: this.peek(-1)?.end ?? start };
  }

  /** Notes what the preview cannot run. Reading goes on, because the SQL is still analysed and exported. */
  refuse(what: string, at = this.at): void {
    this.refused ??= new Fault(UNSUPPORTED, refusal(what), at);
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.index + ahead];
  }

  unexpected(expected?: string): never {
    return syntaxError(this.peek(), this.at, expected);
  }

  next(): Token {
    const token = this.peek() ?? this.unexpected();
    this.index++;
    return token;
  }

  /** Whether one of the phrases, such as `IF NOT EXISTS`, comes next. */
  sees(...phrases: string[]): boolean {
    const first = this.peek()?.key;
    return !!first && phrases.some((phrase) => phrase.startsWith(first) && this.matches(phrase));
  }

  private matches(phrase: string): boolean {
    return phrase.split(' ').every((key, ahead) => this.peek(ahead)?.key === key);
  }

  accept(...phrases: string[]): boolean {
    const first = this.peek()?.key;
    const phrase = first ? phrases.find((each) => each.startsWith(first) && this.matches(each)) : undefined;
    this.index += phrase?.split(' ').length ?? 0;
    return phrase !== undefined;
  }

  expect(phrase: string, expected = phrase): void {
    if (!this.accept(phrase)) this.unexpected(expected);
  }

  identifier(): string {
    if (!isName(this.peek())) this.unexpected('a name');
    const token = this.next();
    this.named.add(token);
    return token.value;
  }

  /** One part of a table's name, which may hold variables, as in `${env}_sales`. */
  part(): Token {
    const touches = () => this.peek()?.start === this.peek(-1)?.end;
    const first = this.peek();
    if (first?.kind === 'variable') this.next();
    else this.identifier();
    let part = first ?? this.unexpected();
    const continues = () => this.peek()?.kind === 'variable' || (part.kind === 'variable' && isName(this.peek()));
    while (touches() && continues()) {
      const { value, end } = this.next();
      part = { ...part, kind: 'variable', value: part.value + value, end };
    }
    return part;
  }

  name(): Name {
    const at = this.at;
    const tokens = this.list(() => this.part(), '.');
    return { kind: 'name', parts: tokens.map(({ value }) => value), tokens, at };
  }

  /** Spark joins strings that stand side by side. */
  string(): string {
    if (this.peek()?.kind !== 'string') this.unexpected('a text in quotes');
    let text = '';
    while (this.peek()?.kind === 'string') text += this.next().value;
    return text;
  }

  private typeOrFault(): SparkType | Fault {
    const [{ at }, end] = [this, typeEnd(this.tokens, this.index)];
    const tokens = this.tokens.slice(this.index, end);
    // A size whose bracket is left open would run on into the next columns.
    const runsOn =
      tokens[1]?.key === '(' && tokens.slice(2, -1).some(({ kind, key }) => kind !== 'number' && key !== ',');
    if (end > this.tokens.length || (runsOn && !OTHER_TYPES.test(tokens[0]?.key ?? '')))
      this.unexpected(this.done ? 'a type' : 'a type whose brackets close');
    const text = tokens.map((token) => (token.kind === 'quoted' ? `\`${token.value}\`` : token.value)).join(' ');
    this.index = end;
    const unknown = () =>
      OTHER_TYPES.test(text)
        ? new Fault(UNSUPPORTED, refusal(`the type ${text}`), at)
        : new Fault('UNSUPPORTED_DATATYPE', `Unsupported data type "${text}".`, at);
    return parseType(text) ?? unknown();
  }

  type(): SparkType {
    const type = this.typeOrFault();
    if (type instanceof Fault) throw type;
    return type;
  }

  /** Reading goes on past a type that is not known, as it does past a refusal. */
  typeIfKnown(): SparkType | undefined {
    const type = this.typeOrFault();
    if (!(type instanceof Fault)) return type;
    this.refused ??= type;
    return undefined;
  }

  list<T>(item: () => T, separator = ','): T[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  bracketed<T>(item: () => T): T[] {
    this.expect('(');
    const items = this.list(item);
    this.expect(')', 'a comma or )');
    return items;
  }

  /** How far ahead the token after the bracket that opens at `ahead` is. */
  pastBracket(ahead = 0): number {
    let [at, depth] = [ahead, 0];
    do {
      const key = this.peek(at++)?.key ?? syntaxError(undefined, this.tokens.at(-1)?.end ?? 0);
      depth += key === '(' ? 1 : key === ')' ? -1 : 0;
    } while (depth > 0);
    return at;
  }

  skipBrackets(): void {
    if (!this.sees('(')) this.unexpected();
    this.index += this.pastBracket();
  }

  skipRest(): void {
    while (!this.done && !this.sees(';')) this.index++;
  }

  /** Runs `read` one level deeper. The engine's own stack is small, so depth has a limit. */
  nested<T>(read: () => T): T {
    if (++this.depth > MAX_DEPTH) refuse(`a statement nested more than ${MAX_DEPTH} levels deep`, this.at);
    const result = read();
    this.depth--;
    return result;
  }
}
