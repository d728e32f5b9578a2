import { Fragment, type ReactNode } from 'react';
import { Observable } from '../../state/observable.ts';
import { useObserved } from '../../state/use-observed.ts';

interface Shown {
  readonly key: number;
  readonly node: ReactNode;
  readonly dismiss: () => void;
}

const shown = new Observable<readonly Shown[]>([]);
let opened = 0;

/** Shows a dialog from anywhere, and resolves with what the dialog passes to `close`, or null. */
export function showModal<Result = never>(
  render: (close: (result?: Result) => void) => ReactNode,
): Promise<Result | null> {
  return new Promise((resolve) => {
    const key = ++opened;
    const close = (result?: Result): void => {
      shown.set(shown.get().filter((modal) => modal.key !== key));
      resolve(result ?? null);
    };
    shown.set([...shown.get(), { key, node: render(close), dismiss: () => close() }]);
  });
}

export function dismissModals(): void {
  for (const { dismiss } of shown.get()) dismiss();
}

export function Modals(): ReactNode {
  return useObserved(shown).map(({ key, node }) => <Fragment key={key}>{node}</Fragment>);
}
