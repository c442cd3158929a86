import { expect, test } from 'vitest';
import { RECORDED, UNCLASSED } from '../sql/answers';
import { python } from './bridge';

// The unit tests hold the translator to the same answers.
test.each(Object.keys(RECORDED))('Spark still gives the recorded answers: %s', async (topic) => {
  const cases = RECORDED[topic];
  const answers = await python('evaluate', { queries: cases.map(({ sql }) => sql) });
  const live = answers.map(({ error, ...answer }, index) => ({
    sql: cases[index].sql,
    ...(error ? { error: cases[index].error === UNCLASSED ? UNCLASSED : error } : answer),
  }));
  expect(live).toEqual(cases);
});
