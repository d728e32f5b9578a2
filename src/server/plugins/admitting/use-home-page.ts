import type { ServerPlugin } from '../plugin.ts';

export interface HomePageSettings {
  readonly APP: boolean;
  readonly GRAPHIQL: boolean;
  readonly HOME_PAGE: 'graphiql' | 'app';
}

/** Redirects `/` to the page that HOME_PAGE names or, if that page is off, to the other one. */
export function useHomePage({ APP, GRAPHIQL, HOME_PAGE }: HomePageSettings): ServerPlugin {
  // The location is relative, so that it is right under whatever path a proxy serves TodoQL.
  const location = APP && (HOME_PAGE === 'app' || !GRAPHIQL) ? 'app/' : GRAPHIQL && 'graphql';
  return {
    onRequest({ serverContext: { exchange }, fetchAPI: { Response }, endResponse }) {
      if (location && exchange.route === '/') endResponse(new Response(null, { status: 302, headers: { location } }));
    },
  };
}
