import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { diffCommand } from '../../../src/cli/diff';
import { listRevisions, readRevision } from '../../../src/platform/node/git';
import { startServer } from '../../../src/platform/node/server/server';
import { runCommand } from '../../support/command';

const home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'starsmith-git-')));
const [repository, root] = [join(home, 'repository'), join(home, 'repository/data [1]/gold')];
const BYTES = new Uint8Array([0, 255, 10]);

const git = (...words: string[]) =>
  execFileSync('git', ['-c', 'user.name=A', '-c', 'user.email=a@example.com', ...words], {
    cwd: repository,
  }).toString();

function put(path: string, content: string | Uint8Array) {
  fs.mkdirSync(dirname(join(root, path)), { recursive: true });
  fs.writeFileSync(join(root, path), content);
}

beforeAll(() => {
  put('../../private.txt', 'private');
  put('mkdocs.yml', 'site_name: docs');
  git('init', '-q', '-b', 'main');
  git('add', '.');
  git('commit', '-qm', 'Start');
  git('tag', 'empty');
  fs.rmSync(join(root, 'mkdocs.yml'));
  put('yaml/größe.yaml', 'one');
  put('samples/a/01.parquet', BYTES);
  put('.env', 'private');
  fs.symlinkSync('größe.yaml', join(root, 'yaml/inner.yaml'));
  fs.symlinkSync('../../../private.txt', join(root, 'yaml/outer.yaml'));
  git('add', '.');
  git('commit', '-qm', 'Add the design');
  git('tag', '-am', 'First release', 'v1');
  put('yaml/größe.yaml', 'edited');
});

afterAll(() => fs.rmSync(home, { recursive: true }));

test.each(['HEAD', 'main', 'v1'])('a project in a subfolder is read at %s, and nothing else is', async (revision) => {
  const status = git('status', '--porcelain');
  expect(Object.fromEntries(await readRevision(root, revision))).toEqual({
    'yaml/größe.yaml': 'one',
    'yaml/inner.yaml': 'one',
    'samples/a/01.parquet': BYTES,
  });
  expect([git('status', '--porcelain'), fs.readFileSync(join(root, 'yaml/größe.yaml'), 'utf8')]).toEqual([
    status,
    'edited',
  ]);
});

test.each([
  ['mian', 'has no revision mian.'],
  ['HEAD~9', 'has no revision HEAD~9.'],
  ['empty..main', 'has no revision'],
  ['HEAD:private.txt', 'has no revision'],
  ['--output=x', '"--output=x" is not a revision.'],
  ['main\nv1', 'is not a revision.'],
  ['', 'is not a revision.'],
  ['empty', `At empty, ${root} holds no project.`],
])('the revision %j is refused', (revision, message) => expect(readRevision(root, revision)).rejects.toThrow(message));

test('a folder outside git is refused', async () => {
  await expect(readRevision(home, 'main')).rejects.toThrow(`${home} is not in a git repository.`);
  await expect(listRevisions(home)).rejects.toThrow('is not in a git repository.');
});

test('diff --base compares the folder on disk with the revision', async () => {
  const table = (type: string) => `table_name: dim_a\ncolumns: [{name: id, type: ${type}}]`;
  put('../other/yaml/dim_a.yaml', table('INT'));
  git('add', 'data ?1?/other/*');
  git('commit', '-qm', 'Add the design');
  put('../other/yaml/dim_a.yaml', table('DATE'));
  const { out } = await runCommand(diffCommand, join(root, '../other'), '--base', 'HEAD', '--format', 'markdown');
  expect(out).toContain('### Breaking\n\n- `dim_a`: id goes from INT to DATE');
});

test('the server gives revisions to its own page alone', async () => {
  const { server, address } = await startServer({ site: home, folder: root, port: 0 });
  const { origin, hash } = new URL(address);
  const own = { authorization: `Bearer ${hash.replace('#secret=', '')}` };
  const read = (revision: unknown, headers: object) =>
    fetch(`${origin}/api/revision`, { method: 'POST', body: JSON.stringify({ revision }), headers });
  try {
    expect(await (await read('main', own)).json()).toContainEqual(['yaml/größe.yaml', 'one']);
    expect(await (await fetch(`${origin}/api/revisions`, { headers: own })).json()).toContainEqual({
      name: 'main',
      subject: 'Add the design',
    });
    const refused = [
      read('main', {}),
      read('main', { ...own, origin: 'http://other.example' }),
      read(['main'], own),
      read('-p', own),
      fetch(`${origin}/api/revisions`),
    ];
    expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([401, 403, 400, 400, 401]);
  } finally {
    server.close();
  }
});
