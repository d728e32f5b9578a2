import type { ReactNode } from 'react';
import { explainAccountFault } from '../../account/account-faults.ts';
import { DeleteMeDocument } from '../../generated/graphql.ts';
import { listsInOrder } from '../../plan/plan.ts';
import { useMe, usePlan, useSession } from '../../session/use-session.ts';
import { navigate } from '../../shell/route.ts';
import { downloadTodos } from '../../transfer/export-section.tsx';
import { CheckField } from '../../ui/forms/field.tsx';
import { type Fields, Form } from '../../ui/forms/form.tsx';
import { Group } from '../../ui/items.tsx';
import { confirm } from '../../ui/overlays/questions.tsx';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { listed, quoted } from '../../ui/words.ts';
import { AfterRecentLogin, OwnPasswordField } from './proof.tsx';

export function LeaveSection(): ReactNode {
  const session = useSession();
  const { hasPassword } = useMe();
  const shared = listsInOrder(usePlan()).filter(({ role, members }) => role === 'OWNER' && members.length > 1);
  const names = listed(shared.map(({ name }) => quoted(name)));

  const leave = async (field: Fields): Promise<void> => {
    // Lists are handed over unless the user unticked the box, because the replica may be missing a shared list.
    const handOverLists = shared.length === 0 || !!field('handOver');
    const isSure = await confirm({
      title: 'Delete your account for good?',
      body: `Your todos, lists and files are erased${handOverLists ? '' : `, and everyone loses ${names}`}. Nobody can undo this.`,
      action: 'Delete for good',
      isDangerous: true,
    });
    if (!isSure) return;
    // Edits to other people's lists outlast the account, so those in the outbox go first.
    await session.sync.now();
    await session.api.request(DeleteMeDocument, { password: hasPassword ? field('password') : null, handOverLists });
    await session.erase();
    navigate('#/', { replace: true });
    showToast('Your account has been deleted.');
  };

  return (
    <>
      <p>
        This erases your account, with your todos, lists and files. What you added to other people’s lists stays there.
      </p>
      <Group title="First, keep a copy">
        <Form action="Download everything" variant="plain" onSubmit={() => downloadTodos(session, 'TODOQL')}>
          <p className="muted">
            Any TodoQL server can import this archive. For other apps, see <a href="#/settings/export">Export</a>.
          </p>
        </Form>
      </Group>
      <Group title="Then delete it">
        <AfterRecentLogin>
          <Form action="Delete my account" variant="danger" wording={explainAccountFault} onSubmit={leave}>
            {shared.length > 0 && (
              <div>
                <CheckField name="handOver" defaultChecked label="Hand my shared lists over" />
                <p className="muted small">
                  You own {names}. A list goes to the member who has been able to edit it longest, or else to one who
                  can view it. Without this, everyone loses it.
                </p>
              </div>
            )}
            <OwnPasswordField />
          </Form>
        </AfterRecentLogin>
      </Group>
    </>
  );
}
