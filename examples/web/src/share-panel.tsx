import { type ReactNode, useEffect, useState } from 'react';
import { api, messageOf } from './api.ts';
import {
  InviteDocument,
  type ListFragment as List,
  MembersDocument,
  type MembersQuery,
  RemoveMemberDocument,
} from './generated/graphql.ts';
import { currentLogin } from './login.ts';

type Member = NonNullable<MembersQuery['list']>['members'][number];

/** These need the server's answer, and so do not go through the outbox. */
export function SharePanel({ list }: { list: List }): ReactNode {
  const [members, setMembers] = useState<Member[]>([]);
  const [link, setLink] = useState('');
  const [problem, setProblem] = useState('');
  const [listId, isOwner] = [list.id, list.role === 'OWNER'];

  // Members are not on the feed, but it brings the list anew when they change.
  useEffect(() => {
    return api
      .query(MembersDocument, { listId: list.id })
      .subscribe(({ data }) => data && setMembers(data.list?.members ?? [])).unsubscribe;
  }, [list]);

  async function invite(role: List['role']): Promise<void> {
    const { data, error } = await api.mutation(InviteDocument, { listId, role });
    setLink(data ? new URL(`#join/${data.createInvitation.code}`, location.href).href : '');
    setProblem(messageOf(error));
  }

  async function remove(userId: string): Promise<void> {
    setProblem(messageOf((await api.mutation(RemoveMemberDocument, { listId, userId })).error));
  }

  return (
    <section className="card panel" aria-label="Sharing">
      {members.map(({ userId, name, role }) => {
        const isMe = userId === currentLogin()?.user.id;
        return (
          <p key={userId} className="row">
            <span className="title">
              {name} <small>{role.toLowerCase()}</small>
            </span>
            {isOwner !== isMe && (
              <button type="button" aria-label={isMe ? undefined : `Remove ${name}`} onClick={() => remove(userId)}>
                {isMe ? 'Leave' : 'Remove'}
              </button>
            )}
          </p>
        );
      })}
      {isOwner && (
        <p className="fields">
          <button type="button" onClick={() => invite('EDITOR')}>
            Invite an editor
          </button>
          <button type="button" onClick={() => invite('VIEWER')}>
            Invite a viewer
          </button>
        </p>
      )}
      {link && (
        <label>
          Send this link. It works for one person, within 7 days.
          <input readOnly value={link} onFocus={(event) => event.target.select()} />
        </label>
      )}
      {problem && <p role="alert">{problem}</p>}
    </section>
  );
}
