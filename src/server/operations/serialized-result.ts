import type { ExecutionResult } from 'graphql';

/**
 * A result whose JSON is known already, and which Yoga then sends as it is. To a plugin it is an ordinary one: `data` is
 * parsed when it is first read, and a result that has been read, changed or copied is serialised anew.
 */
export function serializedResult(json: string): ExecutionResult {
  let opened: ExecutionResult | undefined;
  const result = {
    get data(): ExecutionResult['data'] {
      opened ??= JSON.parse(json) as ExecutionResult;
      return opened.data;
    },
    set data(data) {
      opened = { data };
    },
  };
  const isIntact = (given: ExecutionResult): boolean => given === result && !opened && Object.keys(result).length === 1;
  const stringify = Object.assign((given: ExecutionResult) => (isIntact(given) ? json : JSON.stringify(given)), {
    isIntact,
  });
  return Object.defineProperty(result, 'stringify', { value: stringify, writable: true });
}

/** Whether it is one of those, and nobody has opened it. */
export function isSerialized(
  result: ExecutionResult & { stringify?: { isIntact?(given: ExecutionResult): boolean } },
): boolean {
  return result.stringify?.isIntact?.(result) ?? false;
}
