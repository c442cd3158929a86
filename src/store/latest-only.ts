import { toastError } from './toasts';

/** Runs `work` now, and once more after it ends if it was asked for again meanwhile. Resolves when it rests. */
export function latestOnly(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let wanted = false;
  const loop = async () => {
    while (wanted) {
      wanted = false;
      await Promise.resolve().then(work).catch(toastError);
    }
    running = undefined;
  };
  return () => {
    wanted = true;
    running ??= loop();
    return running;
  };
}
