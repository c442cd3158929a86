const NARROW = new Set("ijlI.,:;'|! ");
const SLIM = new Set('frt1()-');
const WIDE = new Set('mwMW@%');

function ems(character: string): number {
  if (NARROW.has(character)) return 0.28;
  if (SLIM.has(character)) return 0.4;
  if (WIDE.has(character)) return 0.92;
  if (character === '_') return 0.48;
  if (character >= '\u2e80') return 1.05;
  return character < 'a' ? 0.7 : 0.61;
}

const ASCII_EMS = Array.from({ length: 128 }, (_, code) => ems(String.fromCharCode(code)));

/** A slightly generous estimate. Measuring would make a card's size depend on where it is drawn. */
export function textWidth(text: string, fontSize: number): number {
  let total = 0;
  for (let at = 0; at < text.length; at++) total += ASCII_EMS[text.charCodeAt(at)] ?? ems(text.charAt(at));
  return total * fontSize;
}

/** Cuts the middle, because names tend to differ at their ends. */
export function fitText(text: string, fontSize: number, room: number): string {
  if (textWidth(text, fontSize) <= room) return text;
  const characters = [...text];
  const cut = (kept: number) =>
    [...characters.slice(0, Math.ceil(kept / 2)), '…', ...characters.slice(characters.length - (kept >> 1))].join('');
  let kept = Math.min(characters.length - 1, Math.floor(room / (fontSize * ems('i'))));
  while (kept > 1 && textWidth(cut(kept), fontSize) > room) kept--;
  return cut(Math.max(kept, 1));
}

/** A name in lines that end at its underscores. A word too long for a line is cut. */
export const wrapName = (name: string, fontSize: number, room: number) =>
  wrapText(name, /[^_]+_*|_+/g, fontSize, room).map((line) => fitText(line.replace(/_$/, ''), fontSize, room));

/** Breaks after a match of `pieces` wherever a line would outgrow the room. */
export function wrapText(text: string, pieces: RegExp, fontSize: number, room: number): string[] {
  const lines = [''];
  for (const [piece] of text.matchAll(pieces)) {
    const line = lines.pop() ?? '';
    if (line && textWidth((line + piece).trimEnd(), fontSize) > room) lines.push(line, piece);
    else lines.push(line + piece);
  }
  return lines;
}
