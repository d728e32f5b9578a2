import type { Outbound } from '../../../platform/outbound/outbound.ts';
import { fitted } from './fitting.ts';
import { toSendResult } from './send-result.ts';
import type { NtfyTarget, Sender, SendResult, ShortMessage } from './sender.ts';

const CHECK_ADDRESS = "Check the topic's address.";
const ADVICE = {
  400: CHECK_ADDRESS,
  401: 'The access token is wrong, or has expired.',
  403: 'The topic needs an access token that may write to it.',
  404: CHECK_ADDRESS,
  405: CHECK_ADDRESS,
};

/** ntfy decodes any =?utf-8?B?…?= in a title, as in a mail's subject. Encoding such a title shows it as typed. */
function verbatim(title: string): string {
  return title.includes('=?') ? `=?UTF-8?B?${Buffer.from(title).toString('base64')}?=` : title;
}

export class NtfySender implements Sender<NtfyTarget> {
  readonly #outbound: Outbound;
  readonly #baseUrl: string | undefined;

  /** A tap opens the app at `baseUrl`. Without it, messages have no link. */
  constructor(outbound: Outbound, baseUrl: string | undefined) {
    this.#outbound = outbound;
    this.#baseUrl = baseUrl;
  }

  /** Call before a channel is saved. Throws a VALIDATION_ERROR for a written-out address that is not allowed. */
  assertAllowed({ url }: Pick<NtfyTarget, 'url'>): void {
    this.#outbound.assertAllowed(url, ['input', 'url']);
  }

  /** Posts JSON to the server's root. A post to the topic would need the title in a header, where text is not safe. */
  async send({ url, accessToken }: NtfyTarget, { title, body, page }: ShortMessage): Promise<SendResult> {
    const topicStart = url.lastIndexOf('/') + 1;
    const message = {
      topic: url.slice(topicStart),
      title: verbatim(fitted(title, 600)),
      // ntfy turns a message of over 4,096 bytes into an attachment, and shows "triggered" for an empty one.
      message: fitted(body.trim() || title, 2000),
      click: this.#baseUrl && `${this.#baseUrl}/app/#/${page}`,
    };
    const result = await this.#outbound.post({
      url: url.slice(0, topicStart),
      headers: { 'Content-Type': 'application/json', ...(accessToken && { Authorization: `Bearer ${accessToken}` }) },
      body: JSON.stringify(message),
    });
    return toSendResult(result, 'The ntfy server', ADVICE);
  }
}
