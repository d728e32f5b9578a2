import type { Route } from '../../platform/http/route.ts';
import type { McpDependencies } from './mcp-http.ts';

/** The SDK and the tools are loaded at the first request, so a server that no assistant uses does not hold them. */
export function mcpRoute(dependencies: () => McpDependencies): Route {
  let answer: Promise<Route['answer']> | undefined;
  return {
    name: '/mcp',
    claims: (_method, path) => path === '/mcp' || path === '/mcp/',
    async answer(exchange, response) {
      answer ??= import('./mcp-http.ts').then(({ answerMcp }) => answerMcp(dependencies()));
      return (await answer)(exchange, response);
    },
  };
}
