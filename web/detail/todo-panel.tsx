import type { ReactNode } from 'react';

export function TodoPanel({ todoId }: { todoId: string }): ReactNode {
  return todoId;
}
