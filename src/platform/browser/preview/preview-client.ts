import type { Model } from '../../../core/model';
import { InputError } from '../../../core/model';
import type { Answer, Asking, PreviewService, Request, WorkbenchQuestion } from '../../../core/preview';
import type { ProjectFiles } from '../../../core/project';
import { SqlError } from '../../../core/sql';
import { filesDelta, modelDelta } from '../model/mirror';
import { workerClient } from '../worker-client';
import type { PreviewHost, Reply } from './preview-host';
import { type ProgressMessage, STARTING } from './progress';

/** Work that is no longer wanted gets this long to end, because a new engine takes about as long to start. */
const GRACE_MS = 2000;

const stopped = () => new DOMException('Stopped.', 'AbortError');

/** A worker and what it has been sent. A query cannot be interrupted, so to stop one is to throw all this away. */
class Engine {
  private readonly worker = new Worker(new URL('./preview.worker.ts', import.meta.url), { type: 'module' });
  private readonly call = workerClient<PreviewHost>(this.worker);
  private sent: { files: ProjectFiles; model?: Model } = { files: new Map() };
  private running?: { reject(error: Error): void; onProgress: Asking['onProgress'] };
  private starting = true;
  gone = false;

  constructor() {
    this.worker.addEventListener('message', ({ data: { progress } }: MessageEvent<ProgressMessage>) => {
      if (progress === undefined) return;
      this.starting = progress === STARTING;
      this.running?.onProgress?.(progress);
    });
  }

  warmUp(likely: Promise<ProjectFiles>): void {
    likely.then((files) => this.call((host) => host.warmUp(files))).catch(() => this.discard());
  }

  discard(): void {
    this.gone = true;
    this.worker.terminate();
    this.running?.reject(stopped());
  }

  async ask(question: WorkbenchQuestion, request: unknown, { project, signal, onProgress }: Asking): Promise<unknown> {
    const changes = [filesDelta(this.sent.files, project.files), modelDelta(this.sent.model, project.model)] as const;
    this.sent = project;
    let unwanted = 0;
    const watch = setInterval(() => {
      unwanted = signal?.aborted && !this.starting ? unwanted + 1 : 0;
      if (unwanted >= 4) this.discard();
    }, GRACE_MS / 4);
    try {
      onProgress?.(this.starting ? STARTING : 'Working');
      const reply = await new Promise<Reply>((resolve, reject) => {
        this.running = { reject, onProgress };
        this.call((host) => host.ask(...changes, question, request)).then(resolve, reject);
      });
      if (!reply.refusal) return reply.answer;
      const { errorClass, message, position } = reply.refusal;
      throw new SqlError(errorClass, message.replace(`[${errorClass}] `, ''), position);
    } catch (error) {
      // After anything else, such as running out of memory, the engine cannot be trusted.
      if (!(error instanceof InputError || error instanceof SqlError)) this.discard();
      throw error;
    } finally {
      clearInterval(watch);
      this.running = undefined;
      onProgress?.(undefined);
    }
  }
}

export function createPreviewClient(): PreviewService {
  let engine: Engine | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let cancellations = 0;
  const running = () => {
    if (!engine || engine.gone) engine = new Engine();
    return engine;
  };
  return {
    warmUp: (likely) => running().warmUp(likely),
    ask<Q extends WorkbenchQuestion>(question: Q, request: Request<Q>, asking: Asking) {
      const asked = cancellations;
      const answer = queue.then(() => {
        if (asking.signal?.aborted || asked !== cancellations) throw stopped();
        return running().ask(question, request, asking) as Promise<Answer<Q>>;
      });
      queue = answer.catch(() => undefined);
      return answer;
    },
    cancel() {
      cancellations++;
      engine?.discard();
    },
  };
}
