/** Markup that only this module makes, so that users' text cannot get into a page unescaped. */
export class Html {
  constructor(readonly text: string) {}
}

type Hole = Html | string | number | false | undefined | readonly Hole[];

function print(hole: Hole): string {
  if (hole instanceof Html) return hole.text;
  if (typeof hole === 'object') return hole.map(print).join('');
  return hole === undefined || hole === false
    ? ''
    : String(hole).replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export const html = (chunks: TemplateStringsArray, ...holes: Hole[]) =>
  new Html(chunks.map((chunk, index) => chunk.replace(/\n\s+/g, '\n') + print(holes[index])).join(''));
