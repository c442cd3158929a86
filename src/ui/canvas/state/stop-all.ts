/** One way to end several subscriptions. */
export const stopAll =
  (...stops: (() => void)[]) =>
  () => {
    for (const stop of stops) stop();
  };
