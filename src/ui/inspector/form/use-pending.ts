import { useState } from 'react';

/** An edit takes a moment to reach the model. Until it has, a control shows what was chosen, and builds on it. */
export function usePending<T>(value: T, commit: (next: T) => unknown): [T, (next: T) => Promise<void>] {
  const [pending, setPending] = useState<{ value: T }>();
  const change = async (next: T) => {
    const sent = { value: next };
    setPending(sent);
    await commit(next);
    setPending((current) => (current === sent ? undefined : current));
  };
  return [pending ? pending.value : value, change];
}
