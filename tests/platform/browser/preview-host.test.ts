import { expect, test } from 'vitest';
import { loadExample } from '../../../src/core/api';
import { readProject } from '../../../src/core/project';
import { filesDelta, modelDelta } from '../../../src/platform/browser/model/mirror';
import { createPreviewHost } from '../../../src/platform/browser/preview/preview-host';
import { session } from '../../support/session';

const RETAIL = await loadExample('retail');
const CUSTOMER = 'yaml/sales/dim_customer.yaml';
const SHOUTING = new Map(RETAIL).set(CUSTOMER, RETAIL.get(CUSTOMER).replace('lower(trim(email))', 'upper(email)'));

test.each([
  ['the project that was expected is not loaded again', RETAIL, false, /^[^A-Z]+@[^A-Z]+$/],
  ['another project gets its own rows', SHOUTING, true, /^[^a-z]+@[^a-z]+$/],
])('after the warm-up, %s', async (_, files, loads, email) => {
  const progress = [];
  const host = createPreviewHost(
    async () => Object.create(session),
    (text) => progress.push(text),
  );
  await host.warmUp(RETAIL);
  progress.length = 0;
  const project = [filesDelta(new Map(), files), modelDelta(undefined, readProject(files).model)];
  const { answer } = await host.ask(...project, 'rows', { table: 'dim_customer', side: 'after' });
  const at = answer.columns.findIndex(({ name }) => name === 'email');
  expect(answer.rows.at(-1).cells[at]).toMatch(email);
  expect(progress.includes('Batch 3: loading dim_customer')).toBe(loads);
});
