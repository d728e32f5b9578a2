import type { ReactNode } from 'react';

export function SettingsScreen({ section }: { section: string }): ReactNode {
  return section;
}
