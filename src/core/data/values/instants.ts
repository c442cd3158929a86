export type DateOrder = 'day_first' | 'month_first';

/** A date as it was written, before anyone has checked that it exists. */
export interface WrittenInstant {
  readonly year: number;
  /** Month and day, or, when `unordered`, the first and the second number. */
  readonly parts: readonly [number, number];
  readonly unordered?: 'dots' | 'other';
  readonly shortYear?: boolean;
  readonly time?: { readonly seconds: number; readonly fraction: string; readonly offsetMinutes: number };
}

export const DAY_MS = 86_400_000;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const TIME =
  /(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(?:Z|UTC|GMT)? ?(?:([-+])(\d\d)(?::?(\d\d))?)?$/i;

function monthNamed(name: string): number | undefined {
  const index = MONTHS.findIndex((month) => month.startsWith(name.toLowerCase()));
  return index < 0 ? undefined : index + 1;
}

function yearOf(digits: string) {
  const year = Number(digits);
  return digits.length === 4 ? { year } : { year: year + (year < 50 ? 2000 : 1900), shortYear: true };
}

function writtenDate(text: string): WrittenInstant | undefined {
  const yearFirst = /^(\d{4})(?:([-/.])|年)(\d\d?)(?:\2|月)(\d\d?)日?$/.exec(text);
  if (yearFirst) return { year: Number(yearFirst[1]), parts: [Number(yearFirst[3]), Number(yearFirst[4])] };
  const [, first, mark, second, year] = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text) ?? [];
  if (year)
    return { ...yearOf(year), parts: [Number(first), Number(second)], unordered: mark === '.' ? 'dots' : 'other' };
  const named = (
    /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})[.,]?[-/ ]?(?<year>\d{4}|\d\d)$/i.exec(text) ??
    /^(?<month>[a-z]{3,9})\.?[- ](?<day>\d\d?)(?:st|nd|rd|th)?,?[- ](?<year>\d{4})$/i.exec(text)
  )?.groups;
  const month = named?.month && monthNamed(named.month);
  return month && named.year ? { ...yearOf(named.year), parts: [month, Number(named.day)] } : undefined;
}

function writtenTime([, hour, minute, second = '0', fraction = '', half, sign, hours, minutes]: RegExpExecArray) {
  const clock = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const valid = Number(hour) <= (half ? 12 : 23) && Number(minute) < 60 && Number(second) < 60;
  return {
    seconds: valid && Number(hours ?? 0) <= 18 ? clock * 3600 + Number(minute) * 60 + Number(second) : Number.NaN,
    fraction: fraction.replace(/0+$/, ''),
    offsetMinutes: (sign === '-' ? -1 : 1) * (Number(hours ?? 0) * 60 + Number(minutes ?? 0)),
  };
}

/** Undefined when the text does not have the shape of a date. */
export function writtenInstant(text: string): WrittenInstant | undefined {
  if (text.length > 64) return undefined;
  const tidy = text.normalize('NFKC').trim().replace(/ +/g, ' ').replace(WEEKDAY, '');
  const time = TIME.exec(tidy);
  const date = writtenDate(time ? tidy.slice(0, time.index) : tidy);
  return date && time ? { ...date, time: writtenTime(time) } : date;
}

/** The only order in which the date exists; `either` when both give a date, and not the same one. */
export function orderOf({ unordered, parts: [first, second] }: WrittenInstant): DateOrder | 'either' | undefined {
  if (!unordered || first === second || (first > 12 && second > 12)) return undefined;
  if (first > 12) return 'day_first';
  return second > 12 ? 'month_first' : 'either';
}

/** `yyyy-MM-dd HH:mm:ss[.ffffff]`, or undefined outside the years 1 to 9999. `fraction` is the digits after the second. */
export function printInstant(milliseconds: number, fraction = ''): string | undefined {
  const date = new Date(milliseconds);
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return undefined;
  const micros = fraction.slice(0, 6).padEnd(6, '0');
  return date.toISOString().slice(0, 19).replace('T', ' ') + (Number(micros) ? `.${micros}` : '');
}

/** In UTC. Undefined when there is no such day or time. */
export function resolveInstant(
  { year, parts, unordered, time }: WrittenInstant,
  order?: DateOrder,
): string | undefined {
  const [month, day] = unordered && order === 'day_first' ? [parts[1], parts[0]] : parts;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  const seconds = time ? time.seconds - time.offsetMinutes * 60 : 0;
  return printInstant(date.getTime() + seconds * 1000, time?.fraction);
}

/** A spreadsheet's count of days, which holds time to the millisecond. */
export function fromSerial(days: number, epoch: 1900 | 1904 = 1900): string | undefined {
  // Spreadsheets count a 29 February 1900, which never was.
  const start = epoch === 1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
  const offset = Math.round(days * DAY_MS);
  return printInstant(start + offset, String(Math.abs(offset % 1000)).padStart(3, '0'));
}

/** Already as we print it, on a day that every month has. It spares large files the full reading. */
export const isPlainInstant = (text: string) =>
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])(?: (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)?$/.test(text);

/** Milliseconds since 1970 of a date or timestamp cell; NaN for anything else. */
export const instantMs = (cell: string) =>
  /^\d{4}-\d\d-\d\d/.test(cell) ? Date.parse(cell.length > 10 ? `${cell.replace(' ', 'T')}Z` : cell) : Number.NaN;
