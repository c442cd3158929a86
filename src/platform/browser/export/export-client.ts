import type { Profile } from '../../../core/model/settings';
import type { ProjectFiles } from '../../../core/project/files';
import { workerClient } from '../worker-client';
import type { exportHost } from './export-host';

/** The worker starts with the first export or comparison. */
export function createExportClient() {
  let client: ReturnType<typeof workerClient<typeof exportHost>> | undefined;
  const started = () => {
    client ??= workerClient(new Worker(new URL('./export.worker.ts', import.meta.url), { type: 'module' }));
    return client;
  };
  return {
    export: (files: ProjectFiles, target: string, profile?: Profile) =>
      started()((host) => host.export(files, target, profile)),
    compare: (before: ProjectFiles, after: ProjectFiles) => started()((host) => host.compare(before, after)),
  };
}
