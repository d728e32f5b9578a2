import { useState } from 'react';
import { foldTag } from '../../src/core/text/folding.ts';
import { useSession } from '../session/use-session.ts';
import { type Order, ordersOf } from './orders.ts';

/** How the user wants a view shown on this device. */
export interface ViewChoices {
  readonly order: Order;
  readonly isBoard: boolean;
}

/** Each list, tag and filter has choices of its own. All searches share theirs. */
export function choicesKey(page: string, argument: string): string {
  return `view of ${page} ${page === 'list' || page === 'filter' ? argument : page === 'tag' ? foldTag(argument) : ''}`.trim();
}

/** Keeps what the page can show of the stored choices, which another release may have written. */
export function choicesOf(page: string, stored: Partial<ViewChoices> | null): ViewChoices {
  const offered = ordersOf(page);
  const by = offered.find((field) => field === stored?.order?.by);
  return {
    order: { by: by ?? offered[0], isReversed: by !== undefined && stored?.order?.isReversed === true },
    isBoard: page === 'list' && stored?.isBoard === true,
  };
}

export function useViewChoices(page: string, argument: string): [ViewChoices, (change: Partial<ViewChoices>) => void] {
  const { device } = useSession();
  const key = choicesKey(page, argument);
  const read = (): { key: string; choices: ViewChoices } => ({ key, choices: choicesOf(page, device.read(key)) });
  const [state, setState] = useState(read);
  if (state.key !== key) setState(read());
  const choose = (change: Partial<ViewChoices>): void => {
    const choices = { ...state.choices, ...change };
    setState({ key, choices });
    device.write(key, choices);
  };
  return [state.choices, choose];
}
