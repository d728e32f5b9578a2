import type { ReactNode } from 'react';

export function JoinScreen({ code }: { code: string }): ReactNode {
  return code;
}
