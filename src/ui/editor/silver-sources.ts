import { useEffect, useMemo, useState } from 'react';
import { samplePaths } from '../../core/data/sample-files';
import { findNamed } from '../../core/model/names';
import type { FileContent, ProjectFiles } from '../../core/project/files';
import { useDesigner } from '../../store/designer';
import { services } from '../../store/services';
import type { Relation } from './sql-suggestions';

/** The first sample file of each source that declares no columns, by the source's name. */
const undeclared = (files: ProjectFiles, sources: readonly Relation[]) =>
  new Map(
    samplePaths(files)
      .filter(({ folder }) => folder && !findNamed(sources, folder)?.columns.length)
      .reverse()
      .map(({ folder, file }) => [folder, file]),
  );

const headers = new Map<string, { content: FileContent; columns: Promise<readonly string[]> }>();

async function sampled(name: string, file: string): Promise<Relation> {
  const content = useDesigner.getState().files.get(file) ?? '';
  if (headers.get(file)?.content !== content)
    headers.set(file, {
      content,
      columns: services()
        .sql.sampleColumns(file, content)
        .catch(() => []),
    });
  const columns = (await headers.get(file)?.columns) ?? [];
  return { name, columns: columns.map((name) => ({ name })) };
}

/** The Silver tables whose columns are known: from their own files, or else from the header of a sample. */
export function useSilverSources(): readonly Relation[] {
  const declared = useDesigner((state) => state.model.sources);
  const files = useDesigner((state) => state.files);
  const wanted = useMemo(() => undeclared(files, declared), [files, declared]);
  const [found, setFound] = useState<readonly Relation[]>([]);
  useEffect(() => {
    let current = true;
    void Promise.all([...wanted].map(([name, file]) => sampled(name, file))).then((next) => {
      if (current) setFound((before) => (JSON.stringify(before) === JSON.stringify(next) ? before : next));
    });
    return () => {
      current = false;
    };
  }, [wanted]);
  return useMemo(() => [...declared.filter(({ name }) => !findNamed(found, name)), ...found], [declared, found]);
}
