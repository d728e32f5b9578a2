import type { ReactNode } from 'react';
import { Callout } from '../../ui/page.tsx';
import { listed, quoted } from '../../ui/words.ts';
import { failureOf, nameOf } from './channel-words.ts';
import { useChannels } from './use-channels.ts';

/** Names the channels that should be getting notifications and are not. */
export function FailingChannels(): ReactNode {
  const { data } = useChannels();
  const failing = data?.notificationChannels.filter(
    (channel) => channel.kinds.length > 0 && failureOf(channel, data.serverInfo.mail),
  );
  if (!failing?.length) return null;
  const names = listed(failing.map((channel) => quoted(nameOf(channel))));
  return (
    <Callout tone="warning">
      Notifications are not reaching {names}. <a href="#/settings/notifications">See&nbsp;why</a>
    </Callout>
  );
}
