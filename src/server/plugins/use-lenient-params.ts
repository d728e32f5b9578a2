import { badRequest } from '../operations/error-mapping.ts';
import type { ServerPlugin } from './plugin.ts';

/** Reads parameters as their senders mean them, before Yoga checks their shape. */
export function useLenientParams(): ServerPlugin {
  return {
    onParams({ params, setParams }) {
      const operationName: unknown = params.operationName;
      if (operationName != null && typeof operationName !== 'string')
        throw badRequest('operationName must be a string.');
      if (operationName === '') setParams({ ...params, operationName: undefined });
    },
  };
}
