import type { Feature } from '../../platform/feature.ts';
import { ThrottleRepository } from '../accounts/throttles/throttle.repository.ts';
import { InvitationEntity } from './invitation.entity.ts';
import { InvitationRepository } from './invitation.repository.ts';
import { InvitationService } from './invitation.service.ts';
import { MemberRepository } from './member.repository.ts';
import { MemberService } from './member.service.ts';
import './sharing.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly invitations: InvitationService;
    readonly members: MemberService;
  }
}

export const sharingFeature: Feature = {
  entities: [InvitationEntity],

  compose({ database }, { lists, listTodos, access, feed, users }) {
    const shared = { invitations: new InvitationRepository(database), lists, listTodos, access, feed };
    const members = new MemberService({ ...shared, users, members: new MemberRepository(database) });
    const invitations = new InvitationService({ ...shared, members, throttles: new ThrottleRepository(database) });
    users.handOverBy((tx, userId) => members.handOverAll(tx, { userId, via: 'API' }));
    users.beforeErasing((tx, userId) => members.withdraw(tx, { userId, via: 'API' }));
    return { services: { invitations, members }, sweeps: [() => shared.invitations.deleteExpired()] };
  },
};
