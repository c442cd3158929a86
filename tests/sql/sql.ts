import { openNodeSession } from '../../src/platform/node/session';

export const session = await openNodeSession();

/** Runs the statements in turn, and returns the rows of the last. */
export async function run(...statements) {
  let result = { rows: [] };
  for (const statement of statements) result = await session.execute(statement);
  return result.rows;
}

/** The error that the last statement ends with. */
export const failure = (...statements) =>
  run(...statements).then(
    () => undefined,
    (error) => error,
  );
