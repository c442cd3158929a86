import { expose } from 'comlink';
import { duckDbModule } from '../duckdb-module';
import type { PreviewHost } from './preview-host';
import type { ProgressMessage } from './progress';

// This script is small, so that DuckDB is fetched and compiled while the rest loads. A question tells of any failure.
duckDbModule().catch(() => undefined);

const report = (progress: string) => postMessage({ progress } satisfies ProgressMessage);
const host = Promise.all([import('./preview-host'), import('../session')]).then(
  ([{ createPreviewHost }, { openBrowserSession }]) => createPreviewHost(openBrowserSession, report),
);

expose({
  ask: async (...question) => (await host).ask(...question),
  warmUp: async (likely) => (await host).warmUp(likely),
} satisfies PreviewHost);
