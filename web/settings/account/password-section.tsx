import type { ReactNode } from 'react';
import { explainAccountFault } from '../../account/account-faults.ts';
import { NewPasswordField } from '../../account/account-fields.tsx';
import { ChangePasswordDocument } from '../../generated/graphql.ts';
import { useMe, useSession } from '../../session/use-session.ts';
import { navigate } from '../../shell/route.ts';
import { type Fields, Form } from '../../ui/forms/form.tsx';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { AfterRecentLogin, OwnPasswordField } from './proof.tsx';

export function PasswordSection(): ReactNode {
  const { api, logins, push, sync } = useSession();
  const { hasPassword } = useMe();
  const change = async (field: Fields): Promise<void> => {
    const passwords = { currentPassword: hasPassword ? field('password') : null, newPassword: field('newPassword') };
    // The change ends every login, this one included, and returns a new one.
    logins.logIn((await api.request(ChangePasswordDocument, passwords)).changePassword);
    void sync.reconnect();
    void push.repair();
    navigate('#/settings', { replace: true });
    showToast(hasPassword ? 'Changed your password' : 'Set your password');
  };
  return (
    <AfterRecentLogin>
      <Form
        action={hasPassword ? 'Change password' : 'Set password'}
        wording={hasPassword ? { INVALID_CREDENTIALS: 'Your current password is not right.' } : explainAccountFault}
        onSubmit={change}
      >
        <p className="muted">You stay logged in here, and are logged out on all other devices.</p>
        <OwnPasswordField label="Current password" />
        <NewPasswordField />
      </Form>
    </AfterRecentLogin>
  );
}
