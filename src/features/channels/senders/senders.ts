import type { Platform } from '../../../platform/feature.ts';
import { NtfySender } from './ntfy-sender.ts';
import { PushKeyRepository } from './push-key.repository.ts';
import { PushSender } from './push-sender.ts';
import { vapidSubject } from './vapid-subject.ts';

declare module '../../../platform/graphql/context.ts' {
  interface Services {
    readonly senders: Senders;
  }
}

export interface SenderSettings {
  readonly APP: boolean;
  readonly PUBLIC_URL?: string | undefined;
  readonly MAIL_FROM?: string | undefined;
}

export interface Senders {
  readonly push: PushSender;
  readonly ntfy: NtfySender;
}

export function composeSenders({ settings, database, outbound }: Platform<SenderSettings>): Senders {
  const { APP, PUBLIC_URL, MAIL_FROM } = settings;
  return {
    push: new PushSender(outbound, new PushKeyRepository(database), vapidSubject(PUBLIC_URL, MAIL_FROM)),
    ntfy: new NtfySender(outbound, APP ? PUBLIC_URL : undefined),
  };
}
