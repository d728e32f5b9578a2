import { explainAccountFault } from '../account/account-faults.ts';
import { EmailField, NameField } from '../account/account-fields.tsx';
import { linkWithEmail } from '../account/links.ts';
import {
  CreatePasswordLinkDocument,
  DeleteUserDocument,
  InviteUserDocument,
  type ManagedUserFragment,
  type PasswordLinkFragment,
  UnlinkSsoDocument,
  UpdateUserDocument,
  type UpdateUserInput,
} from '../generated/graphql.ts';
import type { Session } from '../session/session.ts';
import { Button } from '../ui/button.tsx';
import { LinkField } from '../ui/forms/copy-field.tsx';
import { CheckField } from '../ui/forms/field.tsx';
import { showForm } from '../ui/forms/form.tsx';
import { Dialog, DialogButtons } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';

export type User = ManagedUserFragment;

const wording = explainAccountFault;
const ADMIN_POWERS = 'Admins invite, change and delete accounts, and can make a password link for any of them.';

export async function inviteUser({ api }: Session, hasMail: boolean): Promise<void> {
  const reply = await showForm({
    title: 'Invite someone',
    body: (
      <>
        <NameField autoComplete="off" autoFocus />
        <EmailField
          autoComplete="off"
          hint={
            hasMail
              ? 'They log in with it, and the invitation is mailed to it.'
              : 'They log in with it. It gets no mail, so a made-up one such as kid@home will do.'
          }
        />
        <CheckField name="admin" label="Make them an admin, who manages accounts" />
      </>
    ),
    action: 'Invite',
    wording,
    onSubmit: (field) =>
      api.request(InviteUserDocument, {
        input: { name: field('name'), email: field('email'), role: field('admin') ? 'ADMIN' : 'USER' },
      }),
  });
  if (!reply) return;
  const { name, email } = reply.inviteUser.user;
  showLink(
    `${name} is invited`,
    hasMail
      ? `A mail is on its way to ${email}. You can also send this link yourself.`
      : `This server sends no mail, so send this link to ${name} yourself.`,
    reply.inviteUser,
  );
}

export async function makePasswordLink({ api }: Session, user: User): Promise<void> {
  const reply = await showForm({
    title: `New password link for ${user.name}`,
    body: (
      <p>
        It lets them choose a password, and any earlier link stops working.
        {user.hasPassword && ' Their present password works until they use it.'}
      </p>
    ),
    action: 'Make a link',
    wording,
    onSubmit: () => api.request(CreatePasswordLinkDocument, { userId: user.id }),
  });
  if (reply)
    showLink(`Link for ${user.name}`, 'It is not mailed, so send it to them yourself.', reply.createPasswordLink);
}

function showLink(title: string, lead: string, { url, user }: PasswordLinkFragment): void {
  void showModal((close) => (
    <Dialog title={title} onClose={() => close()}>
      <p>{lead}</p>
      <LinkField
        label="Link"
        url={linkWithEmail(url, user.email)}
        hint="Whoever has it can choose the account’s password. It works once, for 7 days, and is shown only now."
      />
      <DialogButtons>
        <Button variant="primary" onPress={() => close()}>
          Done
        </Button>
      </DialogButtons>
    </Dialog>
  ));
}

async function update(session: Session, { id }: User, input: UpdateUserInput): Promise<void> {
  await session.api.request(UpdateUserDocument, { id, input });
  if (id === session.me.get().id) await session.refreshMe();
}

export async function editUser(session: Session, user: User): Promise<void> {
  await showForm({
    title: `Edit ${user.name}`,
    body: (
      <>
        <NameField autoComplete="off" defaultValue={user.name} />
        <EmailField
          autoComplete="off"
          defaultValue={user.email}
          hint="A new address is the one to log in with at once."
        />
      </>
    ),
    action: 'Save',
    wording,
    onSubmit: (field) => update(session, user, { name: field('name'), email: field('email') }),
  });
}

export async function toggleAdmin(session: Session, user: User): Promise<void> {
  const isAdmin = user.role === 'ADMIN';
  await showForm({
    title: isAdmin ? `Remove ${user.name} as an admin?` : `Make ${user.name} an admin?`,
    body: <p>{isAdmin ? 'The account and its todos stay. Only another admin can undo this.' : ADMIN_POWERS}</p>,
    action: isAdmin ? 'Remove as admin' : 'Make admin',
    wording,
    onSubmit: () => update(session, user, { role: isAdmin ? 'USER' : 'ADMIN' }),
  });
}

export async function toggleDisabled(session: Session, user: User): Promise<void> {
  const effect = user.disabled
    ? 'They can log in again, and their connected apps work again.'
    : 'They are logged out everywhere, and cannot log in until you enable the account again. Their todos stay, and their shared lists keep working for the others.';
  await showForm({
    title: `${user.disabled ? 'Enable' : 'Disable'} ${user.name}?`,
    body: <p>{effect}</p>,
    action: user.disabled ? 'Enable' : 'Disable',
    variant: user.disabled ? 'primary' : 'danger',
    wording,
    onSubmit: () => update(session, user, { disabled: !user.disabled }),
  });
}

export async function unlinkSso({ api }: Session, user: User): Promise<void> {
  await showForm({
    title: `Unlink ${user.name}?`,
    body: (
      <p>
        The identity provider no longer logs them in, until they link it again. They stay logged in where they are.
        {!user.hasPassword && ' They have no password, so make them a password link afterwards.'}
      </p>
    ),
    action: 'Unlink',
    variant: 'danger',
    wording,
    onSubmit: () => api.request(UnlinkSsoDocument, { userId: user.id }),
  });
}

export async function deleteUser({ api }: Session, user: User): Promise<void> {
  await showForm({
    title: `Delete ${user.name}?`,
    body: (
      <>
        <p>This erases the account of {user.email}, with its todos, lists and files. It cannot be undone.</p>
        <CheckField name="handOver" defaultChecked label="Keep their shared lists, by giving each to another member" />
      </>
    ),
    action: 'Delete for good',
    variant: 'danger',
    wording,
    onSubmit: (field) => api.request(DeleteUserDocument, { id: user.id, handOverLists: !!field('handOver') }),
  });
}
