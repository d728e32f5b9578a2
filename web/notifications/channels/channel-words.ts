import { ApiError } from '../../api/api-error.ts';
import { explain } from '../../api/explain.ts';
import type { ChannelFragment } from '../../generated/graphql.ts';

export type Channel = ChannelFragment;

const PUBLIC_NTFY = 'https://ntfy.sh';
const PRIVATE_ADDRESS =
  'That address is on a private network, which this server may not send to. Whoever runs the server can allow it, by adding it to the setting OUTBOUND_ALLOW.';

export function nameOf({ type, name }: Pick<Channel, 'type' | 'name'>): string {
  return type === 'MAIL' ? 'Mail' : name;
}

/** Says why a channel's last message did not go out, or returns null. A server without mail is no failure. */
export function failureOf({ type, lastError }: Pick<Channel, 'type' | 'lastError'>, hasMail: boolean): string | null {
  if (!lastError || (type === 'MAIL' && !hasMail)) return null;
  return lastError.includes('OUTBOUND_ALLOW') ? PRIVATE_ADDRESS : lastError.replace(/ \((HTTP|SMTP) \d+\)/, '');
}

/** Words a refusal to add, change or test a channel. */
export function explainChannelFault(error: unknown): string {
  const issues = error instanceof ApiError ? (error.details.issues ?? []) : [];
  // `explain` drops a sentence that names a setting, but here the user must pass that name on.
  if (issues.some(({ message }) => message.includes('OUTBOUND_ALLOW'))) return PRIVATE_ADDRESS;
  return explain(error, {
    NOT_FOUND: 'This has been removed already.',
    LIMIT_EXCEEDED: 'You have as many devices and topics as the server allows. Remove one first.',
  });
}

/** The topic's name is all that keeps others from reading it, so it has 100 random bits. */
export function suggestTopic(): string {
  const letters = [...crypto.getRandomValues(new Uint8Array(20))].map((byte) => (byte % 32).toString(32));
  return `${PUBLIC_NTFY}/todoql-${letters.join('')}`;
}

/** Splits a topic's address. `ownServer` is null for the public server, which the ntfy app uses unless told otherwise. */
export function topicParts(url: string): { name: string; ownServer: string | null } {
  const { origin, pathname } = new URL(url);
  const path = pathname.split('/').filter(Boolean);
  const server = [origin, ...path.slice(0, -1)].join('/');
  return { name: path.at(-1) ?? '', ownServer: server === PUBLIC_NTFY ? null : server };
}
