import { expect, test } from 'vitest';
import { writeFile } from '../../src/store/edits';
import { waysToMend } from '../../src/ui/problems/fixes';
import { TestDesigner } from '../support/designer';

const FILE = 'yaml/x/dim_a.yaml';
const HEAD = 'table_name: dim_a\ncolumns:\n';
const [SOUND, MISSPELT] = ['  - {name: id, type: INT}\n', '  - {name: n, type: INT, nulable: false}\n'];

test.each([
  ['still holds', HEAD + MISSPELT + SOUND, `${HEAD}${MISSPELT.replace('nulable', 'nullable')}${SOUND}`],
  ['would now change another column', HEAD + SOUND + MISSPELT, HEAD + SOUND + MISSPELT],
])('a fix from before the last key is made only if it is right: it %s', async (_, typed, after) => {
  const designer = await TestDesigner.open({ [FILE]: HEAD + MISSPELT });
  const [fix] = waysToMend((await designer.problems()).find(({ rule }) => rule === 'misspelt-key'));
  writeFile(FILE, typed, { coalesce: true });
  await fix.run();
  expect([designer.files.get(FILE), designer.toast]).toEqual([after, undefined]);
});
