import type { Problem } from '../../../core/model/problem';
import type { Model } from '../../../core/model/types';
import { withChanges } from '../../../core/project/file-store';
import type { ProjectFiles } from '../../../core/project/files';
import { locateAll } from '../../../core/project/locate';
import { type FilesDelta, type ModelDelta, patchModel } from './mirror';

export function createCheckHost() {
  let files: ProjectFiles = new Map();
  let model: Model | undefined;
  return {
    check(changedFiles: FilesDelta, changedModel: ModelDelta, readingProblems: readonly Problem[]) {
      files = withChanges(files, changedFiles);
      model = patchModel(model, changedModel);
      return locateAll(files, readingProblems);
    },
  };
}

export type CheckHost = ReturnType<typeof createCheckHost>;
