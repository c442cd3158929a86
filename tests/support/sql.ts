import { openSession } from '../../src/core/emulator';
import { openNodeEngine, openNodeSession } from '../../src/platform/node/session';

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

/** A session of its own, which lists in `sent` what it asks of DuckDB. */
export async function watchedSession() {
  const engine = await openNodeEngine();
  const sent = [];
  const noting = (call) => (sql) => {
    sent.push(sql);
    return call(sql);
  };
  return {
    engine,
    sent,
    session: openSession({
      ...engine,
      query: noting(engine.query),
      pages: noting(engine.pages),
      run: noting(engine.run),
    }),
  };
}
