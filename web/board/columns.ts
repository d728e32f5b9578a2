import { type Column, isTodoRow } from '../views/rows.ts';

/** Returns the index of the column that has this key as its own or as a card's, or -1. */
export function columnIndexOf(columns: readonly Column[], key: string | null | undefined): number {
  return key
    ? columns.findIndex(({ heading, rows }) => heading.key === key || rows.some((row) => row.key === key))
    : -1;
}

/** Returns the id of the card to the left (`step` -1) or right of a card. Columns with no cards are passed over. */
export function cardBeside(columns: readonly Column[], id: string, step: 1 | -1): string | undefined {
  const from = columnIndexOf(columns, id);
  const height = columns[from]?.rows.filter(isTodoRow).findIndex(({ key }) => key === id) ?? 0;
  const beyond = step === 1 ? columns.slice(from + 1) : columns.slice(0, Math.max(from, 0)).reverse();
  const cards = beyond.find(({ rows }) => rows.some(isTodoRow))?.rows.filter(isTodoRow);
  return (cards?.[height] ?? cards?.at(-1))?.key;
}
