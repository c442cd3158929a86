import { expect, test } from 'vitest';
import { checkProject } from '../../src/core/lint/check-project';
import { readProject } from '../../src/core/project/read-project';
import { readFolder } from '../../src/platform/node/read-folder';

const { files } = await readFolder('tests/fixtures/version-1/project');
const { model, problems } = readProject(files);

test('the frozen version-1 project reads with no error or warning', () => {
  expect([...problems, ...checkProject(model, files)].filter(({ severity }) => severity !== 'info')).toEqual([]);
});
