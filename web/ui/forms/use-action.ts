import { useRef, useState } from 'react';
import { explain } from '../../api/explain.ts';

/** The wording for some error codes, or a function that words any error. */
export type Wording = Readonly<Record<string, string>> | ((error: unknown) => string);

/** An action throws this to show its own sentence to the user. */
export class UserFacingError extends Error {}

export interface Action {
  readonly isPending: boolean;
  /** Why the latest run failed, in plain words. */
  readonly fault: string | null;
  /** Does nothing while an earlier run is pending, so a double tap sends one request. */
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Tracks work that needs the server and that the user waits for. */
export function useAction(wording: Wording = {}): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ isPending: false, fault: null });
  const isRunning = useRef(false);
  const run: Action['run'] = async (work) => {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isPending: true, fault: null });
    try {
      await work();
      setState({ isPending: false, fault: null });
    } catch (error) {
      setState({ isPending: false, fault: wordsFor(error, wording) });
    } finally {
      isRunning.current = false;
    }
  };
  return { ...state, run };
}

function wordsFor(error: unknown, wording: Wording): string {
  if (error instanceof UserFacingError) return error.message;
  return typeof wording === 'function' ? wording(error) : explain(error, wording);
}
