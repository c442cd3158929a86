/** What the worker posts beside its answers. */
export interface ProgressMessage {
  readonly progress?: string;
}

export const STARTING = 'Starting the engine';
