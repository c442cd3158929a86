import { autoLayout } from '../../layout/auto-layout';
import { domainColour } from '../../layout/domain-colours';
import { INKS, type Inks } from '../../layout/inks';
import { layoutInput, linksOf } from '../../layout/links';
import { scenePicture } from '../../layout/picture';
import { routeEdges } from '../../layout/route-edges';
import { buildScene, routingInput, withRoutes } from '../../layout/scene';
import type { Model, Table } from '../../model/types';
import { Html, html } from './html';

const PAGE_INKS = Object.fromEntries(INKS.map((ink) => [ink, `var(--${ink})`])) as Inks;
/** A diagram wider than this is too small to read when it is fitted to the page. */
const READABLE_WIDTH = 1500;

/** The canvas's own picture of these tables, laid out afresh. */
export function diagram(model: Model, tables: readonly Table[], label: string): Html {
  const positions = autoLayout(...layoutInput(tables));
  const scene = buildScene({ tables, links: linksOf(model.tables), positionOf: (file) => positions.get(file) });
  const [cards, ports, labels] = routingInput(scene);
  const routed = withRoutes(scene, ports, routeEdges(cards, ports, labels));
  const { svg, width } = scenePicture(routed, [], PAGE_INKS, (domain) => domainColour(model.tables, domain));
  const inline = new Html(svg.replace(/ xmlns="[^"]*"/, ''));
  return html`
    <div class="diagram">
      ${width > READABLE_WIDTH && html`<label><input type="checkbox"> Actual size</label>`}
      <figure tabindex="0"><div role="img" aria-label="${label}" style="--width: ${width}px">${inline}</div></figure>
    </div>`;
}
