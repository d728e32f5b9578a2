import { graphiqlPage } from '../../graphiql/page.ts';
import { wantsPage } from '../../http/negotiation.ts';
import type { ServerPlugin } from '../plugin.ts';

/** Serves GraphiQL. Yoga's own handler would send its 9 MB uncompressed each time, with no Content-Security-Policy. */
export function useGraphiQL(): ServerPlugin {
  const page = graphiqlPage();
  return {
    onRequest({ url, serverContext: { exchange }, fetchAPI: { Response }, endResponse }) {
      const { route, method } = exchange;
      if (route !== '/graphql' || (method !== 'GET' && method !== 'HEAD')) return;
      if (!wantsPage(exchange, () => url.searchParams.has('query') || url.searchParams.has('extensions'))) return;
      return page(exchange).then(({ body, ...init }) => endResponse(new Response(body, init)));
    },
  };
}
