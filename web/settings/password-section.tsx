import type { ReactNode } from 'react';
import { HiddenUserName, NewPasswordField, PasswordField } from '../account/account-fields.tsx';
import { ChangePasswordDocument } from '../generated/graphql.ts';
import { useMe, useSession } from '../session/use-session.ts';
import { navigate } from '../shell/route.ts';
import { type Fields, Form } from '../ui/forms/form.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';

export function PasswordSection(): ReactNode {
  const { api, logins, push, sync } = useSession();
  const { email } = useMe();
  const change = async (field: Fields): Promise<void> => {
    const passwords = { currentPassword: field('password'), newPassword: field('newPassword') };
    // The change ends every login, this one included, and returns a new one.
    logins.logIn((await api.request(ChangePasswordDocument, passwords)).changePassword);
    void sync.reconnect();
    void push.repair();
    navigate('#/settings', { replace: true });
    showToast('Changed your password');
  };
  return (
    <Form
      action="Change password"
      wording={{ INVALID_CREDENTIALS: 'Your current password is not right.' }}
      onSubmit={change}
    >
      <p className="muted">You stay logged in here, and are logged out on all other devices.</p>
      <HiddenUserName email={email} />
      <PasswordField label="Current password" />
      <NewPasswordField />
    </Form>
  );
}
