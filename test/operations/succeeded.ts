import { expect } from 'vitest';

/** Expects exit code 0, and shows the end of the process's output if it was another. */
export function succeeded(outcome) {
  expect(outcome.code, `${outcome.stdout.slice(-2000)}${outcome.stderr.slice(-2000)}`).toBe(0);
  return outcome;
}
