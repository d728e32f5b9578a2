import type { Feature } from '../../platform/feature.ts';
import { QuickAddService } from './quick-add.service.ts';
import './quick-add.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly quickAdd: QuickAddService;
  }
}

export const quickAddFeature: Feature = {
  compose: (_platform, { lists, sections, members, todos }) => ({
    services: { quickAdd: new QuickAddService({ lists, sections, members, todos }) },
  }),
};
