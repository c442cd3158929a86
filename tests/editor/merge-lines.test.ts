import { expect, test } from 'vitest';
import { mergeLines } from '../../src/core/edit/sql/merge-lines';

const text = (letters) => letters && [...letters].join('\n');

test.each([
  ['changes apart', 'abcde', 'aXcde', 'abcdYZ', 'aXcdYZ'],
  ['a removal and an addition', 'abcde', 'cde', 'abcdXe', 'cdXe'],
  ['one line changed twice', 'abcde', 'abXde', 'abYde', undefined],
  ['neighbouring lines', 'abcde', 'abXde', 'abcYe', undefined],
  ['additions at one place', 'abc', 'aXbc', 'aYbc', undefined],
  ['a changed block that is repeated further on', 'abc-abc', 'aXc-abc', 'aYc-abc', undefined],
])('merges %s', (_, base, mine, theirs, result) => {
  expect(mergeLines(text(base), text(mine), text(theirs))).toBe(text(result));
});
