import type { Report } from '../deploy';
import type { Model, Problem, ProblemCode } from '../model';
import type { ProjectFiles } from '../project';

/** What the folder that is written to holds of its own, by paths from there. */
export interface Destination {
  read(path: string): string | undefined;
  filesUnder(folder: string): string[];
}

export interface ExportInput {
  readonly model: Model;
  readonly files: ProjectFiles;
  readonly destination?: Destination;
}

/** What a target could write, and what it could not. The same input always gives the same bytes. */
export interface Exported {
  readonly files: ProjectFiles;
  readonly problems: readonly Problem[];
}

export type Exporter = (input: ExportInput) => Exported | Promise<Exported>;

type TargetOf<Code> = Code extends `export-${infer Target}` ? Target : never;

/** A target that has a problem code. */
export type ReportingTarget = TargetOf<ProblemCode>;

/** Collects what one target has to say about the tables. */
export function openReport(target: ReportingTarget): { report: Report; problems: Problem[] } {
  const problems: Problem[] = [];
  const report: Report = (severity, { file }, message, path = []) => {
    problems.push({ rule: `export-${target}`, severity, message, at: { file, path } });
  };
  return { report, problems };
}
