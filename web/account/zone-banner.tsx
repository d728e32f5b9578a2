import type { ReactNode } from 'react';

export function ZoneBanner(): ReactNode {
  return null;
}
