import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { projectFiles } from './model.mjs';
import { median, repeat } from './tools.mjs';

const CANNOT_READ = 2;

/** With a source for each table, every load is compiled to its end, as in a finished design. */
const withSource = (text) => text.replace(/^table_name: (\w+)\n/, '$&load: {source: silver_$1}\n');

export async function* check() {
  const variants = { '': (text) => text, ' that each name a source': withSource };
  for (const [variant, change] of Object.entries(variants)) {
    const folder = mkdtempSync(join(tmpdir(), 'starsmith-bench-'));
    for (const [path, text] of Object.entries(projectFiles(1000))) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), change(text));
    }
    const times = await repeat(() => {
      const start = performance.now();
      const { status, stdout, stderr } = spawnSync(
        process.execPath,
        ['dist/cli/main.js', 'check', folder, '--format', 'json'],
        { maxBuffer: 2 ** 28 },
      );
      const took = performance.now() - start;
      if (status === CANNOT_READ || stdout.length === 0) throw new Error(`starsmith check failed: ${stderr}`);
      return took;
    });
    rmSync(folder, { recursive: true });
    yield { what: `\`starsmith check\` on 1,000 tables${variant}`, value: median(times), unit: 'ms', limit: 3000 };
  }
}
