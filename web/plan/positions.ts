// A position that is made here only has to sort correctly until the server's replaces it. Its number follows the clock,
// because an edit that restores todos may hold positions from another tab, or from before a reload.
let latestNumber = 0;

function nextNumber(): number {
  latestNumber = Math.max(latestNumber + 1, Date.now() * 1000);
  return latestNumber;
}

const digits = (number: number): string => String(number).padStart(16, '0');

/** DEL sorts after every character of the server's positions. */
export const lastPosition = (): string => `\x7f${digits(nextNumber())}`;

/** A space sorts before every character of the server's positions, and a later position gets a lower number. */
export const positionAfter = (position: string): string =>
  `${position} ${digits(Number.MAX_SAFE_INTEGER - nextNumber())}`;

/** Returns a position just before this one: it lowers the last character, and appends a suffix that sorts last. */
export function positionBefore(position: string): string {
  return position.slice(0, -1) + String.fromCharCode(position.charCodeAt(position.length - 1) - 1) + lastPosition();
}
