import type { LayoutService } from '../../../core/layout/layout-service';
import { workerClient } from '../worker-client';

let client: ReturnType<typeof workerClient<LayoutService>> | undefined;

function started() {
  client ??= workerClient(new Worker(new URL('./layout.worker.ts', import.meta.url), { type: 'module' }));
  return client;
}

export const layoutClient: LayoutService = {
  autoLayout: (...input) => started()((worker) => worker.autoLayout(...input)),
  routeEdges: (...input) => started()((worker) => worker.routeEdges(...input)),
};
