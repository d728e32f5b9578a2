import { graphiqlPage } from '../graphiql/page.ts';
import type { ServerPlugin } from './plugin.ts';

/** Yoga's own would send the page's 9 MB as they are, each time, and with no policy for its script. */
export function useGraphiQL(): ServerPlugin {
  const page = graphiqlPage();
  return {
    onRequest({ serverContext: { exchange }, fetchAPI: { Response }, endResponse }) {
      const { route, method, headers } = exchange;
      if (route === '/') return endResponse(new Response(null, { status: 302, headers: { location: 'graphql' } }));
      if (route !== '/graphql' || (method !== 'GET' && method !== 'HEAD') || !headers.accept?.includes('text/html'))
        return;
      return page(exchange).then(({ body, ...init }) => endResponse(new Response(body, init)));
    },
  };
}
