import type { Model } from '../../model';
import type { ProjectFiles } from '../../project';
import type { Answer, Request, WorkbenchQuestion } from './workbench';

export interface Asking {
  readonly project: { readonly files: ProjectFiles; readonly model: Model };
  /** Says that the answer is no longer wanted. Work that has begun is stopped only if it goes on for long. */
  readonly signal?: AbortSignal;
  /** Is told what the workbench is doing for this question, and then undefined. */
  readonly onProgress?: (progress: string | undefined) => void;
}

/** A workbench off the main thread. Questions are answered in order; one that is stopped rejects with an AbortError. */
export interface PreviewService {
  ask<Q extends WorkbenchQuestion>(question: Q, request: Request<Q>, asking: Asking): Promise<Answer<Q>>;
  /** Starts the engine ahead of the first question, and previews the project that is likely to be opened. */
  warmUp(likely: Promise<ProjectFiles>): void;
  /** Stops all work at once. The next question gets a new engine. */
  cancel(): void;
}
