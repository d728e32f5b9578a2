import type { ReactNode } from 'react';
import './field.css';

/** Says what is wrong with something that was typed. Screen readers read it out when it appears. */
export function TextFault({ fault }: { fault: string | null }): ReactNode {
  return (
    fault && (
      <p className="fault" role="alert">
        {fault}
      </p>
    )
  );
}
