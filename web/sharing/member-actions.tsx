import { RemoveMemberDocument, SetMemberRoleDocument } from '../generated/graphql.ts';
import type { List, Member } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { navigate } from '../shell/route.ts';
import { showForm } from '../ui/forms/form.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';

/** Sends the waiting edits first, as the change may remove the permission for them. Then syncs, to show the change. */
async function betweenSyncs<Reply>(session: Session, change: () => Promise<Reply>): Promise<Reply> {
  await session.sync.now();
  const reply = await change();
  await session.sync.now();
  return reply;
}

export function setRole(session: Session, list: List, { userId }: Member, role: List['role']): Promise<unknown> {
  return betweenSyncs(session, () => session.api.request(SetMemberRoleDocument, { listId: list.id, userId, role }));
}

function remove(session: Session, list: List, userId: string): Promise<unknown> {
  return betweenSyncs(session, () => session.api.request(RemoveMemberDocument, { listId: list.id, userId }));
}

export async function handOver(session: Session, list: List, member: Member): Promise<void> {
  await showForm({
    title: `Give “${list.name}” to ${member.name}?`,
    body: (
      <p>You will still be able to edit its todos. Only {member.name} can then share it, delete it or give it back.</p>
    ),
    action: 'Hand over',
    variant: 'danger',
    wording: { LIMIT_EXCEEDED: `${member.name} has no room for this list’s todos or files.` },
    onSubmit: () => setRole(session, list, member, 'OWNER'),
  });
}

export async function removeMember(session: Session, list: List, member: Member): Promise<void> {
  await showForm({
    title: `Remove ${member.name}?`,
    body: <p>They lose “{list.name}”, and the link that they joined with stops working. What they added stays.</p>,
    action: 'Remove',
    variant: 'danger',
    onSubmit: () => remove(session, list, member.userId),
  });
}

export async function leaveList(session: Session, list: List): Promise<void> {
  const hasLeft = await showForm({
    title: `Leave “${list.name}”?`,
    body: <p>What you added stays in it. To come back, you need a new link from its owner.</p>,
    action: 'Leave',
    variant: 'danger',
    onSubmit: () => remove(session, list, session.me.get().id),
  });
  if (!hasLeft) return;
  navigate('#/', { replace: true });
  showToast(`You left “${list.name}”`);
}
