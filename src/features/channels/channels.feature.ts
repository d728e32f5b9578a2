import type { Feature } from '../../platform/feature.ts';
import { PushKeyEntity } from './senders/push-key.entity.ts';
import { composeSenders, type SenderSettings } from './senders/senders.ts';
import './senders/push-key.schema.ts';

export const channelsFeature: Feature<SenderSettings> = {
  entities: [PushKeyEntity],
  compose: (platform) => ({ services: { senders: composeSenders(platform) } }),
};
