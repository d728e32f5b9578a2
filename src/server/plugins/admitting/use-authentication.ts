import { RequestCache } from '@pothos/plugin-scope-auth';
import type { Authenticator } from '../../../features/accounts/authenticator.ts';
import { isBasic } from '../../../features/accounts/credentials.ts';
import type { Viewer } from '../../../features/accounts/users/viewer.ts';
import type { Exchange } from '../../../platform/http/exchange.ts';
import { failure } from '../../operations/error-mapping.ts';
import type { Operation } from '../../operations/operations.ts';
import type { ServerPlugin } from '../plugin.ts';

/** Finds the viewer of an operation that needs one. The schema's scopes then decide what the viewer may do. */
export function useAuthentication(authenticator: Authenticator): ServerPlugin {
  return {
    onParams({ context, setResult }) {
      const { exchange, operation } = context;
      if (!operation || !asksWho(operation, exchange)) return;
      const admit = (viewer: Viewer): void => {
        context.viewer = exchange.route === '/mcp' ? { ...viewer, actor: { ...viewer.actor, via: 'MCP' } } : viewer;
        exchange.userId = viewer.user.id;
        exchange.callerId = viewer.callerId;
      };
      // A known token is handled synchronously, since an async hook makes Yoga allocate a promise for every hook before
      // it.
      const recalled = authenticator.recall(exchange.headers.authorization);
      if (recalled) return admit(recalled);
      return authenticator.authenticate(exchange.headers.authorization, exchange.address).then(admit, (error) => {
        // The error is set as the result, not thrown, so that the rate limit still counts the request.
        if (operation.access === 'guarded') setResult(failure(error));
      });
    },

    // Clears scope-auth's cache, whose WeakMap entry would keep the whole request until a full garbage collection.
    onExecutionResult: ({ context }) => RequestCache.clearForContext(context),
  };
}

function asksWho({ access, definition }: Operation, { method, headers: { authorization } }: Exchange): boolean {
  // Yoga refuses every mutation sent by GET, so its credentials need no check.
  if (method === 'GET' && definition.operation === 'mutation') return false;
  // Introspection needs no credentials, but with a valid token it counts against the user's rate limit. Basic
  // credentials are not checked: GraphiQL introspects at each keystroke in its header editor, and each request would
  // count as a wrong password.
  return access === 'guarded' || (access === 'meta' && authorization !== undefined && !isBasic(authorization));
}
