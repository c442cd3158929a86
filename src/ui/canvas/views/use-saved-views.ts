import { useMemo } from 'react';
import { useShallow } from 'zustand/shallow';
import { isViewFile, type ProjectFiles, type SavedView } from '../../../core/project';
import { useDesigner } from '../../../store/designer';
import { storedViews } from '../../../store/file-text';

const picked = new WeakMap<ProjectFiles, ProjectFiles>();

function viewFilesIn(files: ProjectFiles): ProjectFiles {
  const views = picked.get(files) ?? new Map([...files].filter(([path]) => isViewFile(path)));
  picked.set(files, views);
  return views;
}

/** The same list until one of their files changes. */
export function useSavedViews(): readonly SavedView[] {
  const files = useDesigner(useShallow((state) => viewFilesIn(state.files)));
  return useMemo(() => storedViews(files), [files]);
}
