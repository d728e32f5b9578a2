import { type ReactNode, useEffect, useState } from 'react';
import { Observable } from '../../state/observable.ts';
import { useObserved } from '../../state/use-observed.ts';
import { isRepeatedClick } from '../repeated-click.ts';
import './toasts.css';

interface Toast {
  readonly message: string;
  readonly action?: { readonly label: string; readonly run: () => void };
  readonly shownMs: number;
}

const SHOWN_MS = 6000;
const latest = new Observable<Toast | null>(null);

/** Shows a short message for a few seconds, in place of the previous one. */
export function showToast(message: string, action?: Toast['action'], shownMs = SHOWN_MS): void {
  latest.set({ message, action, shownMs });
}

export function dismissToast(): void {
  latest.set(null);
}

export function Toasts(): ReactNode {
  const toast = useObserved(latest);
  const [held, setHeld] = useState<Toast | null>(null);
  useEffect(() => {
    const timer = toast && held !== toast ? setTimeout(dismissToast, toast.shownMs) : undefined;
    return () => clearTimeout(timer);
  }, [toast, held]);

  const act = (): void => {
    dismissToast();
    toast?.action?.run();
  };
  // The data attribute tells React Aria to leave the region usable while a dialog is open.
  return (
    <div className="toasts" role="status" data-react-aria-top-layer>
      {toast && (
        <div className="toast">
          <span>{toast.message}</span>
          {toast.action && (
            <button
              type="button"
              onClick={(event) => isRepeatedClick(event) || act()}
              onPointerEnter={() => setHeld(toast)}
              onPointerLeave={() => setHeld(null)}
              onFocus={() => setHeld(toast)}
              onBlur={() => setHeld(null)}
            >
              {toast.action.label}
            </button>
          )}
        </div>
      )}
    </div>
  );
}
