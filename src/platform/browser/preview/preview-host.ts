import type { SparkSession } from '../../../core/emulator';
import type { Model } from '../../../core/model';
import { firstToPreview, Workbench, type WorkbenchQuestion } from '../../../core/preview';
import type { ProjectFiles } from '../../../core/project';
import { readProject, withChanges } from '../../../core/project';
import { SqlError } from '../../../core/sql';
import { type FilesDelta, type ModelDelta, patchModel } from '../model/mirror';
import { STARTING } from './progress';

/** An error loses its class and its fields on the way out of a worker, so a refusal travels as data. */
export interface Reply {
  readonly answer?: unknown;
  readonly refusal?: Pick<SqlError, 'errorClass' | 'message' | 'position'>;
}

/** Running out of memory is no fault of one batch. As an error of no known class, it ends the run and the engine. */
function failingHard(session: SparkSession): SparkSession {
  const execute = session.execute.bind(session);
  session.execute = (sql) =>
    execute(sql).catch((error: unknown) => {
      throw error instanceof SqlError && error.errorClass === 'OUT_OF_MEMORY' ? new Error(error.message) : error;
    });
  return session;
}

/** The worker's side of the preview. The engine starts with the first question that needs it. */
export function createPreviewHost(openSession: () => Promise<SparkSession>, report: (progress: string) => void) {
  let files: ProjectFiles = new Map();
  let model: Model | undefined;
  let session: Promise<SparkSession> | undefined;
  let rehearsal: Promise<void> | undefined;
  async function start() {
    report(STARTING);
    const opened = failingHard(await openSession());
    report('Working');
    return opened;
  }
  function started() {
    session ??= start();
    return session;
  }
  const workbench = new Workbench(started, report);

  /** DuckDB's code is compiled as it first runs, so this speeds up the first preview of any other project too. */
  async function rehearse(likely: ProjectFiles) {
    const { model } = readProject(likely);
    const table = firstToPreview(model);
    workbench.setProject(likely, model);
    if (table) await workbench.overview({ table: table.name });
  }

  return {
    async warmUp(likely: ProjectFiles) {
      await started();
      // A question that came meanwhile gets its turn first, and then there is no need.
      await new Promise((resolve) => setTimeout(resolve));
      if (!model) rehearsal ??= rehearse(likely);
      await rehearsal;
    },
    async ask(
      changedFiles: FilesDelta,
      changedModel: ModelDelta,
      question: WorkbenchQuestion,
      request: unknown,
    ): Promise<Reply> {
      await rehearsal;
      if (changedFiles.length > 0) files = withChanges(files, changedFiles);
      model = patchModel(model, changedModel);
      workbench.setProject(files, model);
      try {
        return { answer: await workbench[question](request as never) };
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
        return { refusal: { errorClass: error.errorClass, message: error.message, position: error.position } };
      }
    },
  };
}

export type PreviewHost = ReturnType<typeof createPreviewHost>;
