/** What a push shows, and where a tap on it leads. */
export interface PushMessage {
  readonly title: string;
  readonly body: string;
  /** A route of the app, such as `#/todo/ID`. */
  readonly route: string;
  /** A notification replaces an earlier one that has its tag, unless that is empty. */
  readonly tag: string;
}

/** The worker sends this to an open window of the app when a notification is tapped. */
export interface OpenRequest {
  readonly type: 'OPEN';
  readonly route: string;
}

const PAGE = /^(todo|list)\/[\w-]+$/;

/** Never fails, because a browser ends the subscription of an app whose pushes show nothing. */
export function readPush(payload: string | undefined): PushMessage {
  const fields = fieldsOf(payload ?? '');
  const text = (name: string): string => (typeof fields[name] === 'string' ? fields[name] : '');
  const [title, body, page] = [text('title'), text('body'), text('page')];
  return {
    title: title || 'TodoQL',
    body: title || body ? body : 'You have a new notification.',
    route: `#/${PAGE.test(page) ? page : 'notifications'}`,
    tag: text('tag'),
  };
}

/** True if `url` is the app whose worker has this scope. Another server may share the host, under another path. */
export function isAppWindow(url: string, scope: string): boolean {
  return [scope, `${scope}index.html`].includes(url.replace(/[?#].*/, ''));
}

function fieldsOf(payload: string): Readonly<Record<string, unknown>> {
  try {
    return JSON.parse(payload) ?? {};
  } catch {
    return {};
  }
}
