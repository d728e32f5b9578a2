import { ChannelsDocument, type ChannelsQuery } from '../../generated/graphql.ts';
import { useOnlineQuery } from '../../session/online.tsx';
import { useSession } from '../../session/use-session.ts';
import { useObserved } from '../../state/use-observed.ts';
import type { Query } from '../../ui/forms/use-query.ts';

/** The user's channels. They are loaded again when push is turned on or off on this device. */
export function useChannels(): Query<ChannelsQuery> {
  const { api, push } = useSession();
  const ownId = useObserved(push.record)?.channelId;
  return useOnlineQuery((signal) => api.request(ChannelsDocument, {}, signal), ownId);
}
