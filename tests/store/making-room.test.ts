import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { overlap, overlapping, pushAside, rowTop } from '../../src/core/layout';
import { editsSettled, redo, undo, writeFile } from '../../src/store/edits';
import { columnDropAt } from '../../src/ui/canvas/editing/column-drag';
import { showDomain } from '../../src/ui/canvas/state/focus';
import { TestDesigner } from '../support/designer';

const table = (name) => `table_name: ${name}\ncolumns:\n  - {name: id, type: INT}\n`;
const at = (x, y) => ({ x, y });
const PLACES = { dim_a: at(0, 0), dim_b: at(20, 130), dim_c: at(0, 260), dim_d: at(300, 0) };
const FILES = {
  'starsmith.yaml': 'format: 2\n',
  ...Object.fromEntries(Object.keys(PLACES).map((name) => [`yaml/x/${name}.yaml`, table(name)])),
  'layout.json': JSON.stringify({ tables: PLACES, notes: [{ id: 'n', ...at(0, 390), text: 'Mind' }] }),
  'views/two.json': JSON.stringify({ tables: { dim_a: at(0, 0), dim_d: at(0, 100) } }),
};
const COLUMNS = ['p', 'q', 'r'].map((name) => ({ name, type: 'INT' }));
const json = (designer, file) => JSON.parse(designer.files.get(file));

test.each([
  ['a command', (designer) => designer.run({ type: 'addColumns', table: 'dim_a', columns: COLUMNS })],
  [
    'typing',
    async (designer) => {
      const file = 'yaml/x/dim_a.yaml';
      for (const column of COLUMNS) {
        writeFile(file, `${designer.files.get(file)}  - ${JSON.stringify(column)}\n`, { coalesce: true });
        await editsSettled();
      }
    },
  ],
])('a card that grows by %s moves what is in its way, in one undo step', async (_, grow) => {
  const designer = await TestDesigner.open(FILES);
  await grow(designer);
  const grown = designer.files;
  expect(json(designer, 'layout.json')).toEqual({
    tables: { ...PLACES, dim_b: at(20, 194), dim_c: at(0, 316) },
    notes: [{ id: 'n', ...at(0, 438), text: 'Mind' }],
  });
  expect(json(designer, 'views/two.json').tables.dim_d).toEqual(at(0, 172));
  await undo();
  expect(Object.fromEntries(designer.files)).toEqual(FILES);
  await redo();
  expect(designer.files).toEqual(grown);
});

test('a longer name moves the card beside it, and a card with room moves nothing', async () => {
  const designer = await TestDesigner.open(FILES);
  const step = await designer.run({ type: 'addColumns', table: 'dim_d', columns: COLUMNS.slice(0, 1) });
  expect(step.changes.map(({ path }) => path)).toEqual(['yaml/x/dim_d.yaml']);
  await designer.run({ type: 'renameTable', table: 'dim_a', name: `dim_${'long_'.repeat(9)}a` });
  expect(json(designer, 'layout.json').tables).toMatchObject({ dim_d: at(408, 0), dim_b: PLACES.dim_b });
});

test('a card that grows in a domain moves its neighbours there', async () => {
  const designer = await TestDesigner.open(FILES);
  const { canvas } = designer;
  showDomain(canvas, 'x');
  await vi.waitUntil(() => !canvas.scene.arranging, { interval: 1 });
  for (const [name, place] of Object.entries(PLACES)) canvas.places.shown.put(designer.table(name), place);
  await designer.run({ type: 'addColumns', table: 'dim_a', columns: COLUMNS });
  expect(canvas.scene.cards.get('yaml/x/dim_b.yaml')).toMatchObject(at(20, 194));
});

test('pushing never makes boxes overlap that did not', () => {
  const [place, size, growth] = [fc.nat(600), fc.integer({ min: 20, max: 150 }), fc.oneof(fc.constant(0), fc.nat(200))];
  const drawn = fc.record({ x: place, y: place, width: size, height: size, wider: growth, taller: growth });
  fc.assert(
    fc.property(fc.array(drawn, { maxLength: 30, size: 'max' }), (all) => {
      const apart = all.filter((box, index) => !all.slice(0, index).some((other) => overlap(box, other)));
      const grown = apart.map((was) => ({
        was,
        now: { ...was, width: was.width + was.wider, height: was.height + was.taller },
      }));
      const moved = pushAside(new Map(grown.entries()));
      expect([...overlapping(grown.map(({ now }, index) => ({ ...now, ...moved.get(index) })))]).toEqual([]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a dragged column takes the place of the row under it, past the folded ones too', async () => {
  const plain = Array.from({ length: 20 }, (_, index) => `  - {name: c${index}, type: INT}\n`).join('');
  const text = `${table('dim_a')}${plain}  - {name: last, type: INT}\nprimary_key: [last]\n`;
  const designer = await TestDesigner.open({ 'yaml/x/dim_a.yaml': text });
  const [card] = designer.canvas.scene.cards.values();
  const over = (row, x = 10) => columnDropAt(card, 'c1', at(card.x + x, card.y + rowTop(row) + 5));
  expect(over(-1)).toEqual({ index: 0, top: rowTop(0) });
  expect(over(4)).toEqual({ index: 4, top: rowTop(5) });
  expect(over(12)).toEqual({ index: 21, top: rowTop(12) });
  expect([over(2), over(4, -200)]).toEqual([undefined, undefined]);
});

test('a layout and a view that were saved as UTF-16 are read like any other', async () => {
  const utf16 = (file) => [file, new Uint8Array(Buffer.from(`\uFEFF${FILES[file]}`, 'utf16le'))];
  const designer = await TestDesigner.open({
    ...FILES,
    ...Object.fromEntries(['layout.json', 'views/two.json'].map(utf16)),
  });
  await designer.run({ type: 'addColumns', table: 'dim_a', columns: COLUMNS });
  expect(json(designer, 'layout.json').notes).toEqual([{ id: 'n', ...at(0, 438), text: 'Mind' }]);
  expect(json(designer, 'views/two.json').tables.dim_d).toEqual(at(0, 172));
});
