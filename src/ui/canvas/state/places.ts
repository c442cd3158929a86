import {
  type Cast,
  centre,
  domainCast,
  FEW_TABLES,
  formsOf,
  GROUP_LIMIT,
  type Link,
  layOutView,
  linksOf,
  Placement,
  plainCast,
  respace,
  richestReadable,
  starCast,
  type ViewLayout,
} from '../../../core/layout';
import type { Table } from '../../../core/model';
import {
  type Detail,
  detailOfView,
  type FileContent,
  LAYOUT_FILE,
  type Note,
  parseLayout,
  positionsInView,
  type SavedLayout,
  type SavedView,
  tablesOfView,
} from '../../../core/project';
import { useDesigner } from '../../../store/designer';
import { storedText, storedViews } from '../../../store/file-text';
import { services } from '../../../store/services';
import { toastError } from '../../../store/toasts';
import type { Camera } from './camera';
import type { CanvasState, Focus, Subject } from './canvas-state';

const NO_LAYOUT: SavedLayout = { tables: new Map(), notes: [] };
const ALL_ALIKE = plainCast([]);
/** More new tables than this are laid out as a group. */
const PLACED_ONE_BY_ONE = 2;

/** Undefined when its file is gone, or cannot be read. */
export const savedView = (file: string | undefined) =>
  storedViews(useDesigner.getState().files).find((view) => view.file === file);

export function castOf(subject: Subject, tables: readonly Table[]): Cast {
  switch (subject.kind) {
    case 'star':
      return starCast(subject.file, subject.grown, linksOf(tables));
    case 'domain':
      return domainCast(subject.domain, tables, linksOf(tables));
    case 'view': {
      const view = savedView(subject.file);
      return plainCast(view ? tablesOfView({ tables }, view).map(({ file }) => file) : []);
    }
  }
}

/** Where the open project's cards are, and how much they show. A focus has a layout of its own, which only a saved view keeps. */
export class Places {
  whole = new Placement();
  shown = this.whole;
  cast = ALL_ALIKE;
  /** The tables that are shown, and the links between them. */
  tables: readonly Table[] = [];
  links: readonly Link[] = [];
  /** The layout file, spaced for the detail of `whole`. */
  layout = NO_LAYOUT;
  layoutIsBroken = false;
  /** The saved view that is shown. While its file cannot be read, what that last said. */
  view: SavedView | undefined;
  /** While the file is not JSON, as in a merge conflict, this is what it last said. */
  #saved = NO_LAYOUT;
  #inputs: {
    tables?: readonly Table[];
    content?: FileContent;
    viewText?: FileContent;
    focus?: Focus;
    detail?: Detail;
  } = {};
  readonly #busy = new Set<Placement>();

  constructor(
    private readonly camera: Camera,
    private readonly onLaidOut: () => void,
  ) {}

  get arranging(): boolean {
    return this.#busy.has(this.shown);
  }

  get notes(): readonly Note[] {
    return this.view?.notes ?? (this.#inputs.focus ? NO_LAYOUT : this.layout).notes;
  }

  update({ focus, detail }: Pick<CanvasState, 'focus' | 'detail'>): void {
    const { model, files } = useDesigner.getState();
    const [{ tables }, content, before] = [model, files.get(LAYOUT_FILE), this.#inputs];
    const sameFile = before.content === content;
    const viewText = focus?.kind === 'view' ? files.get(focus.file) : undefined;
    if (
      before.tables === tables &&
      sameFile &&
      before.viewText === viewText &&
      before.focus === focus &&
      before.detail === detail
    )
      return;
    this.#inputs = { tables, content, viewText, focus, detail };
    if (!sameFile) {
      const saved = content === undefined ? NO_LAYOUT : parseLayout(storedText(content));
      [this.#saved, this.layoutIsBroken] = [saved ?? this.#saved, !saved];
    }
    const isOpening = !before.tables?.length;
    const wanted = detail ?? (isOpening ? (this.#saved.detail ?? 'all') : this.whole.detail);
    if (wanted !== this.whole.detail) this.whole = new Placement(wanted);
    if (!sameFile || before.detail !== detail || isOpening) this.#respace();
    this.whole.update(tables, this.layout.tables);
    if (isOpening) this.#compactIfUnreadable(tables);

    const isSame = before.focus === focus;
    this.view = focus?.kind === 'view' ? (savedView(focus.file) ?? (isSame ? this.view : undefined)) : undefined;
    const stated = this.view && detailOfView(this.view);
    if (!focus || !isSame || (stated && stated !== this.shown.detail))
      this.shown = focus ? new Placement(stated ?? focus.detail) : this.whole;
    this.#choose(focus, tables);
    for (const placement of new Set([this.shown, this.whole])) this.#placeNewcomers(placement);
  }

  /** New positions for what is shown, in its present detail. */
  async arrangement(): Promise<ViewLayout['positions']> {
    return (await this.#layOut(this.tables, this.cast, this.shown.detail)).positions;
  }

  #choose(focus: Focus | undefined, tables: readonly Table[]): void {
    const links = linksOf(tables);
    if (!focus) {
      [this.cast, this.tables, this.links] = [ALL_ALIKE, tables, links];
      return;
    }
    // The star of a table that was renamed or deleted stays as it was, like a view that cannot be read.
    const isGone =
      focus.kind === 'view'
        ? !savedView(focus.file)
        : focus.kind === 'star' && !tables.some(({ file }) => file === focus.file);
    const [cast, placement] = [isGone ? this.cast : castOf(focus, tables), this.shown];
    const isShown = ({ file }: Table) => cast.members.has(file) || (!this.view && !focus.outside.has(file));
    this.cast = cast;
    this.tables = tables.filter(isShown);
    this.links = links.filter(({ child, parent }) => isShown(child) && isShown(parent ?? child));
    placement.formOf = (table) => formsOf(cast, placement.detail)(table);
    placement.update(this.tables, this.view ? positionsInView(this.view, this.tables) : NO_LAYOUT.tables);
  }

  #respace(): void {
    const { tables = [], detail: chosen } = this.#inputs;
    const layout = respace(this.#saved, tables, this.whole.detail);
    this.layout = { ...layout, detail: layout.detail ?? chosen };
  }

  /** A layout that does not state its detail opens in the richest that can be read. */
  #compactIfUnreadable(tables: readonly Table[]): void {
    const { whole, layout } = this;
    if (layout.detail || whole.unplaced.length > 0 || tables.length <= FEW_TABLES || tables.length > GROUP_LIMIT)
      return;
    const positionsIn = (detail: Detail) => {
      const byName = respace(layout, tables, detail).tables;
      return new Map(tables.map(({ file, name }) => [file, byName.get(name) ?? { x: 0, y: 0 }]));
    };
    const work = this.camera.room().then((room) => richestReadable({ tables, cast: ALL_ALIKE, room }, positionsIn));
    this.#await(whole, work, ({ detail }) => {
      if (whole !== this.whole) return;
      whole.detail = detail;
      this.#respace();
      whole.update(this.#inputs.tables ?? [], this.layout.tables);
    });
  }

  #placeNewcomers(placement: Placement): void {
    const [{ unplaced }, isFirst, isWhole] = [placement, placement.boxes.length === 0, placement === this.whole];
    if (unplaced.length === 0 || this.#busy.has(placement)) return;
    if (unplaced.length === 1 || (unplaced.length <= PLACED_ONE_BY_ONE && !isFirst)) {
      for (const table of unplaced) placement.putNear(table, centre(this.camera.visibleBox()));
      return;
    }
    const isFree = isWhole
      ? !this.layout.detail && unplaced.length <= GROUP_LIMIT
      : !(this.view ?? this.#inputs.focus)?.detail;
    const work = this.#layOut(
      unplaced,
      isWhole ? ALL_ALIKE : this.cast,
      isFirst && isFree ? undefined : placement.detail,
    );
    this.#await(placement, work, ({ detail, positions }) => {
      placement.detail = detail;
      if (placement === this.whole) this.#respace();
      placement.putGroup(positions, centre(this.camera.visibleBox()));
    });
  }

  async #layOut(tables: readonly Table[], cast: Cast, detail: Detail | undefined): Promise<ViewLayout> {
    return layOutView({ tables, cast, room: await this.camera.room() }, services().layout, detail);
  }

  #await(placement: Placement, work: Promise<ViewLayout>, apply: (layout: ViewLayout) => void): void {
    this.#busy.add(placement);
    work.then((layout) => {
      this.#busy.delete(placement);
      apply(layout);
      if (placement === this.shown || placement === this.whole) this.#placeNewcomers(placement);
      this.onLaidOut();
    }, toastError);
  }
}
