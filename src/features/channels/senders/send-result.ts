import type { OutboundResult } from '../../../platform/outbound/exchange.ts';
import type { SendResult } from './sender.ts';

/** `receiver` begins the error's sentence. `advice` says what the user can do about a refusal with that status. */
export function toSendResult(
  result: OutboundResult,
  receiver: string,
  advice: Readonly<Record<number, string>>,
): SendResult {
  if ('error' in result) return { outcome: result.final ? 'refused' : 'failed', error: result.error };
  const { status } = result;
  if (status >= 200 && status < 300) return { outcome: 'sent' };
  if (status === 429) return { outcome: 'failed', error: `${receiver} is getting too many messages (HTTP 429).` };
  if (status === 408 || status >= 500) return { outcome: 'failed', error: `${receiver} failed (HTTP ${status}).` };
  if (status >= 300 && status < 400) {
    return { outcome: 'refused', error: `${receiver} redirects (HTTP ${status}). Use the address that it leads to.` };
  }
  const error = `${receiver} refused the message (HTTP ${status}). ${advice[status] ?? ''}`.trim();
  return { outcome: 'refused', error };
}
