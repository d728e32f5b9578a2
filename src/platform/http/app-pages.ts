/** A page of the web app that the server links to. `value` is a code, or the id of a todo. */
export interface AppPage {
  readonly name: 'reset' | 'welcome' | 'confirm' | 'todo';
  readonly value: string;
}

/** The page is named in the fragment, which browsers do not send. So no log of a server or a proxy gets a code. */
export function appUrl(baseUrl: string, { name, value }: AppPage): string {
  return `${baseUrl}/app/#/${name}/${value}`;
}
