/** A page of the web app that the server links to. `value` is a code, or the id of a todo or a list. */
export type AppPage =
  | { readonly name: 'reset' | 'welcome' | 'confirm' | 'todo' | 'list'; readonly value: string }
  | { readonly name: 'notifications' };

/** Returns what follows `#/` in the page's address. */
export function pathOf(page: AppPage): string {
  return 'value' in page ? `${page.name}/${page.value}` : page.name;
}

/** The page is named in the fragment, which browsers do not send. So no log of a server or a proxy gets a code. */
export function appUrl(baseUrl: string, page: AppPage): string {
  return `${baseUrl}/app/#/${pathOf(page)}`;
}
