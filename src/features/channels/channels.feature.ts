import type { Feature } from '../../platform/feature.ts';

export const channelsFeature: Feature = {
  compose: () => ({}),
};
