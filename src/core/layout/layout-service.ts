import type { autoLayout } from './auto-layout';
import type { routeEdges } from './route-edges';

/** The parts of the layout that are too slow for the page's own thread. */
export interface LayoutService {
  autoLayout(...input: Parameters<typeof autoLayout>): Promise<ReturnType<typeof autoLayout>>;
  routeEdges(...input: Parameters<typeof routeEdges>): Promise<ReturnType<typeof routeEdges>>;
}
