/** One message to a phone or a desktop. It stands for one notification, or for several. */
export interface ShortMessage {
  readonly title: string;
  readonly body: string;
  /** The app's page that a tap opens: what follows `#/` in its address, such as `todo/ID`. */
  readonly page: string;
  /** The same for each attempt at one message, so that a browser shows a repeated push once. */
  readonly tag: string;
}

export interface PushTarget {
  readonly endpoint: string;
  readonly p256dh: string;
  readonly auth: string;
}

export interface NtfyTarget {
  /** The topic's address. */
  readonly url: string;
  readonly accessToken: string | null;
}

/** `error` is in our own words, for the channel's user. It never quotes the receiver's reply. */
export type SendResult =
  | { readonly outcome: 'sent' }
  /** A later attempt may succeed. */
  | { readonly outcome: 'failed'; readonly error: string }
  /** A later attempt would be refused too. */
  | { readonly outcome: 'refused'; readonly error: string }
  /** The browser's subscription has ended. */
  | { readonly outcome: 'gone' };

export interface Sender<Target> {
  send(target: Target, message: ShortMessage): Promise<SendResult>;
}
