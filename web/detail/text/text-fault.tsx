import type { ReactNode } from 'react';
import '../../ui/forms/field.css';

export function TextFault({ fault }: { fault: string | null }): ReactNode {
  return (
    fault && (
      <p className="fault detail-fault" role="alert">
        {fault}
      </p>
    )
  );
}
