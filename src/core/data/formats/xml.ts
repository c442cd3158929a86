/** The little XML that a workbook needs. Its parts are flat and machine-written, and a worker has no DOMParser. */
export interface XmlElement {
  readonly attributes: string;
  readonly body: string;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const patterns = new Map<string, RegExp>();

function pattern(source: string, flags = ''): RegExp {
  const known = patterns.get(source) ?? new RegExp(source, flags);
  patterns.set(source, known);
  return known;
}

export const unescapeXml = (text: string) =>
  text.replace(/&(?:(amp|lt|gt|quot|apos)|#(x?)([\da-f]{1,7}));/gi, (whole, name, hex, digits) => {
    const code = Number.parseInt(digits, hex ? 16 : 10);
    return ENTITIES[name] ?? (code <= 0x10ffff ? String.fromCodePoint(code) : whole);
  });

/** The elements of one name, under any prefix. They must not nest. */
export function* elements(xml: string, name: string): Generator<XmlElement> {
  const opening = pattern(`<((?:\\w{1,20}:)?${name})(?=[\\s/>])((?:[^<>"]|"[^<"]*")*)>`, 'g');
  for (let at = 0; ; ) {
    opening.lastIndex = at;
    const [tag, qualified, attributes = ''] = opening.exec(xml) ?? [];
    if (!tag) return;
    const start = opening.lastIndex;
    at = attributes.endsWith('/') ? start : xml.indexOf(`</${qualified}>`, start);
    if (at < 0) throw new Error(`<${name}> is never closed`);
    yield { attributes, body: xml.slice(start, at) };
  }
}

export const firstElement = (xml: string, name: string): XmlElement | undefined => elements(xml, name).next().value;

export function attribute(element: XmlElement | undefined, name: string): string | undefined {
  const value = pattern(`[\\s:]${name}=(["'])(.*?)\\1`).exec(element?.attributes ?? '')?.[2];
  return value && unescapeXml(value);
}
