import { Flag } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Priority } from '../plan/plan.ts';
import { pick } from '../ui/overlays/picker.tsx';
import './priority.css';

export const PRIORITY_NAMES: Readonly<Record<Priority, string>> = {
  HIGH: 'High',
  MEDIUM: 'Medium',
  LOW: 'Low',
  NONE: 'None',
};
export const PRIORITIES = ['HIGH', 'MEDIUM', 'LOW', 'NONE'] as const;

export function PriorityFlag({ priority }: { priority: Priority }): ReactNode {
  return <Flag className="priority-flag" data-priority={priority} />;
}

export async function pickPriority(current?: Priority): Promise<Priority | undefined> {
  const options = PRIORITIES.map((value) => ({
    value,
    label: PRIORITY_NAMES[value],
    icon: <PriorityFlag priority={value} />,
    isCurrent: value === current,
  }));
  return (await pick({ title: 'Priority', options }))?.value;
}
