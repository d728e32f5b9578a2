import type { ComponentProps, ReactNode } from 'react';
import { Button } from '../button.tsx';
import './form.css';

/**
 * The button of a `useAction`, which already ignores presses while it is pending. React Aria's own `isPending` is not
 * used, because it leaves announcements in the page that refer to a button that has gone.
 */
export function ActionButton({ isPending, ...props }: Omit<ComponentProps<typeof Button>, 'className'>): ReactNode {
  return <Button {...props} className="action-button" aria-disabled={isPending} />;
}
