export type YamlPath = readonly (string | number)[];

/** A place in a project file: a YAML path, which `locate` turns into a line, or the line itself. Both count from 1. */
export interface Place {
  readonly file: string;
  readonly path?: YamlPath;
  readonly line?: number;
  readonly column?: number;
}

export type Severity = 'error' | 'warning' | 'info';

export interface Problem {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  readonly at: Place;
}

/** Bad input, as opposed to a bug of ours. Its message is written for the user. */
export class InputError extends Error {
  override name = 'InputError';

  constructor(
    message: string,
    readonly at?: Place,
  ) {
    super(message);
  }
}

export const hasErrors = (problems: readonly Problem[]) => problems.some((problem) => problem.severity === 'error');

export const formatPlace = ({ file, line, column }: Place) => `${file}:${line ?? 1}:${column ?? 1}`;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
