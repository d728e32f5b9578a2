import { Plus } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { QueryStatus } from '../../session/online.tsx';
import { useSession } from '../../session/use-session.ts';
import { Button } from '../../ui/button.tsx';
import { Group, Item, Items } from '../../ui/items.tsx';
import { PushSwitch } from '../push/push-switch.tsx';
import { type AddedTopic, addTopic, removeChannel } from './channel-actions.tsx';
import { ChannelCard, useChannelFacts } from './channel-card.tsx';
import { NewTopic } from './new-topic.tsx';
import { useChannels } from './use-channels.ts';
import './channels.css';

export function NotificationsSection(): ReactNode {
  const session = useSession();
  const query = useChannels();
  const { data, reload } = query;
  const [added, setAdded] = useState<AddedTopic | null>(null);
  // Another device may have removed this one's channel since the app started.
  useEffect(() => void session.push.repair(), [session]);
  const add = async (): Promise<void> => {
    setAdded((await addTopic(session)) ?? added);
    reload();
  };

  return (
    <>
      <p className="muted">
        Every notification appears under <a href="#/notifications">the bell</a>. Push, mail and ntfy also reach you
        while TodoQL is closed.
      </p>
      <PushSwitch />
      <Group title="Where they are sent">
        <QueryStatus query={query} />
        {data && (
          <ul className="channels">
            {data.notificationChannels.map((channel) => (
              <ChannelCard key={channel.id} channel={channel} hasMail={data.serverInfo.mail} onChanged={reload}>
                {channel.id === added?.id && <NewTopic url={added.url} />}
              </ChannelCard>
            ))}
          </ul>
        )}
        <div className="form-button">
          <Button icon={Plus} onPress={add}>
            Add an ntfy topic
          </Button>
        </div>
      </Group>
    </>
  );
}

/** For the review after a password reset: an intruder's channel would go on getting the user's notifications. */
export function ChannelsToReview(): ReactNode {
  const session = useSession();
  const query = useChannels();
  const factsOf = useChannelFacts();
  const channels = query.data?.notificationChannels.filter(({ type }) => type !== 'MAIL');
  return (
    <Group title="Where your notifications are sent">
      <QueryStatus query={query} />
      {channels?.length === 0 && <p className="muted">No device or ntfy topic gets them.</p>}
      {!!channels?.length && (
        <Items label="Devices and topics">
          {channels.map((channel) => (
            <Item key={channel.id} title={channel.name} facts={factsOf(channel)}>
              <Button
                variant="chip"
                aria-label={`Remove ${channel.name}`}
                onPress={() => removeChannel(session, channel).then(query.reload)}
              >
                Remove
              </Button>
            </Item>
          ))}
        </Items>
      )}
    </Group>
  );
}
