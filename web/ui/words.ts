import { isolated } from '../../src/core/text/text-direction.ts';

const AND = new Intl.ListFormat('en-GB', { type: 'conjunction' });

/** Such as "a, b and c". */
export function listed(items: readonly string[]): string {
  return AND.format(items);
}

export function quoted(text: string | null | undefined): string {
  return `“${isolated(text ?? '')}”`;
}
