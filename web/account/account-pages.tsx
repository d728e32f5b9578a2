import type { ReactNode } from 'react';
import type { Api } from '../api/api.ts';
import type { Logins } from '../api/logins.ts';
import { LogInDocument } from '../generated/graphql.ts';
import type { Route } from '../shell/route.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/field.tsx';

/** True for the pages that a link in a mail opens, which are shown whether or not someone is logged in. */
export function isAccountPage({ page }: Route): boolean {
  return ['reset', 'welcome', 'confirm'].includes(page);
}

export function AccountPages({ api, logins }: { api: Api; logins: Logins }): ReactNode {
  const logIn = async (form: FormData): Promise<void> => {
    const { token } = await api.request(LogInDocument, {
      email: String(form.get('email')),
      password: String(form.get('password')),
    });
    logins.logIn(token);
  };
  return (
    <form action={logIn}>
      <TextField label="E-mail address" name="email" />
      <TextField label="Password" name="password" type="password" />
      <Button type="submit">Log in</Button>
    </form>
  );
}
