// What `npm start`, `npm test` and packing need first. It may use nothing but Node, because it is what installs the rest.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const SOURCES = ['src', 'examples', 'public', 'scripts', 'index.html', 'package.json', 'package-lock.json'];
const CONFIGS = ['vite.config.ts', 'vite.cli.config.ts'];
const OUTPUTS = ['dist/cli/main.js', 'dist/web/offline-worker.js'];

export const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined);

/** Runs the npm that started this script, and exits if it fails. Its output goes to standard error. */
export function npm(args, options = {}) {
  const cli = process.env.npm_execpath?.endsWith('npm-cli.js') && process.env.npm_execpath;
  const [program, ...before] = cli ? [process.execPath, cli] : ['npm'];
  const shell = !cli && process.platform === 'win32';
  const { status } = spawnSync(program, [...before, ...args], { stdio: ['ignore', 2, 2], shell, ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function requireNode() {
  const least = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(least, 'en', { numeric: true }) >= 0) return;
  console.error(`Starsmith needs Node ${least} or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies })
    .map((name) => `node_modules/${name}`)
    .every((folder) => readJson(`${folder}/package.json`)?.version === packages[folder].version);
}

function changedAt(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...inside);
}

const isBuilt = () => Math.min(...OUTPUTS.map(changedAt)) > Math.max(...[...SOURCES, ...CONFIGS].map(changedAt));

/** Installs and builds, each only when it is missing or out of date. */
export function setUp() {
  requireNode();
  // During `npm install --global` from git, npm hands its own settings down to us.
  const here = ['--global=false', '--location=project', '--dry-run=false', '--prefix', process.cwd()];
  if (!isInstalled()) {
    console.error('Installing packages…');
    // npm would warn that the SQL parser asks for Node 22. It runs on 20.
    npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', ...here]);
  }
  if (isBuilt()) return;
  console.error('Building Starsmith…');
  npm(['run', '--silent', 'build', ...here]);
}
