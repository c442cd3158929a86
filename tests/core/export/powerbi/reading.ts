// Readers of TMDL, DAX and M, as far as the export writes them. They share no code with it, and throw at anything else.

export const unquoted = (text) =>
  /^['"]/.test(text) ? text.slice(1, -1).replaceAll(text[0].repeat(2), text[0]) : text;

const NAME = String.raw`'(?:[^']|'')*'|\w+`;
const HEAD = new RegExp(`^(ref table|\\w+)(?: (${NAME}))?(?: (=)(?: (.*))?)?$`);
const depthOf = (line) => /^\t*/.exec(line)[0].length;

/** A tree of `{ kind, name, description, expression, properties, children }`. A flag is a child with no name. */
function readTmdl(text) {
  const lines = text.split('\n').filter(Boolean);
  const stack = [{ children: [] }];
  let description = [];
  while (lines.length > 0) {
    const depth = depthOf(lines[0]);
    const line = lines.shift().slice(depth);
    const [, key, value] = /^(\w+): (.*)$/.exec(line) ?? [];
    if (line.startsWith('///')) description.push(line.slice(4));
    else if (key) stack[depth].properties[key] = value;
    else {
      const [, kind, name, equals, first] = HEAD.exec(line);
      const body = first ? [first] : [];
      while (equals && !first && depthOf(lines[0] ?? '') > depth + 1) body.push(lines.shift().slice(depth + 2));
      const object = { kind, name: name && unquoted(name), expression: body.join('\n'), properties: {}, children: [] };
      stack[depth + 1] = { ...object, description: description.join('\n') };
      stack[depth].children.push(stack[depth + 1]);
      description = [];
    }
  }
  return stack[0].children;
}

export const ofKind = (objects, kind) => objects.filter((object) => object.kind === kind);

export function readModel(files) {
  const objects = [...files].flatMap(([path, text]) => (path.endsWith('.tmdl') ? readTmdl(text) : []));
  const end = (text) => {
    const [table, column] = text.match(new RegExp(NAME, 'g')).map(unquoted);
    return { table, column };
  };
  return {
    refs: ofKind(objects, 'ref table').map(({ name }) => name),
    parameters: ofKind(objects, 'expression'),
    tables: ofKind(objects, 'table').map((table) => ({
      ...table,
      columns: ofKind(table.children, 'column'),
      measures: ofKind(table.children, 'measure'),
      hierarchies: ofKind(table.children, 'hierarchy'),
      queries: ofKind(table.children, 'partition').flatMap(({ children }) => children.map((each) => each.expression)),
    })),
    relationships: ofKind(objects, 'relationship').map(({ properties }) => ({
      from: end(properties.fromColumn),
      to: end(properties.toColumn),
      isActive: properties.isActive !== 'false',
      toMany: properties.toCardinality === 'many',
    })),
  };
}

function tokensOf(text, pattern) {
  const tokens = text.match(new RegExp(`${pattern.source}|\\S`, 'g')) ?? [];
  const accept = (...words) => words.includes(tokens[0]) && tokens.shift();
  const take = (wanted) => {
    if (typeof wanted === 'string' ? tokens[0] === wanted : wanted.test(tokens[0] ?? '')) return tokens.shift();
    throw new Error(`expected ${wanted} at ${tokens[0] ?? 'the end'}`);
  };
  const listUntil = (close, item) => {
    const items = [];
    if (tokens[0] !== close) {
      do items.push(item());
      while (accept(','));
    }
    take(close);
    return items;
  };
  const end = () => {
    if (tokens.length > 0) throw new Error(`unexpected ${tokens[0]}`);
  };
  return { accept, take, listUntil, end, sees: (wanted) => wanted.test(tokens[0] ?? '') };
}

/** What each function takes, a letter for each argument: a table, a column or a value. */
const DAX_FUNCTIONS = {
  'SUM AVERAGE MIN MAX COUNT RELATED': /^c$/,
  'COUNTROWS ISCROSSFILTERED REMOVEFILTERS': /^t$/,
  'SUMX MAXX': /^t[cv]$/,
  'ISBLANK KEEPFILTERS': /^v$/,
  ALLEXCEPT: /^t[tc]+$/,
  CALCULATE: /^v+$/,
  DIVIDE: /^vv$/,
  IF: /^vvv?$/,
};

/** The `{ table, name }` that a measure refers to; either may be missing. */
export function readDax(text) {
  const { accept, take, listUntil, end, sees } = tokensOf(text, /'(?:[^']|'')*'|\[(?:[^\]]|\]\])*\]|[\d.]+|\w+|&&/);
  const [references, variables] = [[], []];
  function operand() {
    while (accept('NOT', '-'));
    if (sees(/^['[]./)) {
      const table = sees(/^'/) ? unquoted(take(/./)) : undefined;
      const name = sees(/^\[./) ? take(/./).slice(1, -1).replaceAll(']]', ']') : undefined;
      references.push({ table, name });
      return table === undefined ? 'v' : name === undefined ? 't' : 'c';
    }
    if (accept('(')) return [expression(), take(')')][0];
    const word = take(/^(\d+(\.\d+)?|\w+)$/);
    if (/^\d/.test(word) || variables.includes(word)) return 'v';
    const takes = Object.entries(DAX_FUNCTIONS).find(([names]) => names.split(' ').includes(word))?.[1];
    take('(');
    if (!takes?.test(listUntil(')', expression).join(''))) throw new Error(`no ${word} takes these arguments`);
    return 'v';
  }
  function expression() {
    const kinds = [operand()];
    while (accept('+', '-', '*', '=', '&&')) kinds.push(operand());
    if (kinds.length > 1 && kinds.includes('t')) throw new Error('a table is no operand');
    return kinds.length > 1 ? 'v' : kinds[0];
  }
  while (accept('VAR')) variables.push([take(/^\w+$/), take('='), expression()][0]);
  if (variables.length > 0) take('RETURN');
  if (expression() !== 'v') throw new Error('it gives no single value');
  end();
  return references;
}

/** As Microsoft's reference describes them. Each gives null for null. */
const M_FUNCTIONS = {
  'Text.From': String,
  'Text.TrimEnd': (text) => text.replace(/ +$/, ''),
  'Text.ToBinary': (text) => Buffer.from(text),
  'Binary.ToText': (bytes, encoding) => bytes.toString(encoding),
  'Number.ToText': (number, format) => number.toFixed(Number(format.slice(1))),
  'DateTime.From': (text) => new Date(`${text}Z`),
  'DateTime.ToText': (time) => `${time.toISOString().replace(/\D/g, '')}000`,
};

const M_LIBRARY = [
  ...'Databricks.Catalogs Table.SelectRows Table.SelectColumns Table.AddColumn BinaryEncoding.Hex'.split(' '),
  ...'#date #datetime null true false'.split(' '),
  ...Object.keys(M_FUNCTIONS),
];

const M_TOKEN = /#?"(?:[^"]|"")*"|#?[\w.]+|<>|\?\?/;

function textOfM(token) {
  if (/#\((?![\da-f]{4}\))/.test(token)) throw new Error(`a broken escape in ${token}`);
  return unquoted(token).replace(/#\(([\da-f]{4})\)/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** The texts in a query, which may use the given names. */
export function readM(text, known = []) {
  const { accept, take, listUntil, end, sees } = tokensOf(text, M_TOKEN);
  const [texts, names] = [[], [...M_LIBRARY, ...known]];
  const field = () => [take(/^(\w+|#".*")$/s), accept('=') && expression()];
  function operand() {
    accept('-');
    if (accept('type')) take('text');
    else if (sees(/^"./s)) texts.push(textOfM(take(/^"/)));
    else if (sees(/^\d/)) take(/^\d+(\.\d+)?$/);
    else if (!sees(/^[([{]/) && !accept(...names)) throw new Error(`${take(/./)} is unknown`);
    while (sees(/^[([{]$/)) {
      const open = take(/./);
      listUntil({ '(': ')', '[': ']', '{': '}' }[open], open === '[' ? field : expression);
    }
  }
  function expression() {
    accept('each');
    do operand();
    while (accept('=', '<>', 'and', 'meta', '&', '??'));
  }
  if (accept('let')) listUntil('in', () => names.push([take(/^\w+$/), take('='), expression()][0]));
  expression();
  end();
  return texts;
}

/** What the query's added column of that name holds for a row. */
export function addedValue(query, name, row) {
  const step = query.split('\n').find((line) => line.includes(`, "${name}", each `));
  const { accept, take, listUntil } = tokensOf(step.slice(step.indexOf(' each ') + 6), M_TOKEN);
  function operand() {
    if (accept('(')) return [expression(), take(')')][0];
    if (accept('[')) return [row[take(/./)], take(']')][0];
    if (accept('BinaryEncoding.Hex')) return 'hex';
    const word = take(/./);
    if (!accept('(')) return textOfM(word);
    const [value, ...options] = listUntil(')', expression);
    return value === null ? null : M_FUNCTIONS[word](value, ...options);
  }
  function expression() {
    const parts = [operand()];
    while (accept('&')) parts.push(operand());
    if (parts.length > 1 && parts.includes(null)) throw new Error('a null is joined to a text');
    const value = parts.length > 1 ? parts.join('') : parts[0];
    const otherwise = accept('??') ? expression() : null;
    return value ?? otherwise;
  }
  return expression();
}
