import type { Feature } from '../../platform/feature.ts';
import { UserRepository } from '../accounts/users/user.repository.ts';
import { BotService } from './bot.service.ts';
import './bot.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly bots: BotService;
  }
}

export const botsFeature: Feature = {
  compose({ database, hints }, below) {
    const bots = new BotService({ ...below, accounts: new UserRepository(database), hints });
    below.users.beforeErasing((tx, userId) => bots.deleteAll(tx, userId));
    below.passwordResets.onUnconfirmedReset((tx, userId) => bots.deleteAll(tx, userId));
    return { services: { bots } };
  },
};
