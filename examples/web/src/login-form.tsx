import { type ReactNode, type SubmitEvent, useState } from 'react';
import { api, messageOf } from './api.ts';
import { LogInDocument } from './generated/graphql.ts';
import { setLogin } from './login.ts';

export function LoginForm(): ReactNode {
  const [problem, setProblem] = useState('');

  async function logIn(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const variables = { email: String(form.get('email')), password: String(form.get('password')) };
    const { data, error } = await api.mutation(LogInDocument, variables);
    if (data) setLogin(data.token);
    else setProblem(messageOf(error));
  }

  return (
    <form className="card login" onSubmit={logIn}>
      <h1>Todos</h1>
      <p className="quiet">Use the login that the server printed.</p>
      <label>
        E-mail
        <input name="email" inputMode="email" autoComplete="username" defaultValue="admin@localhost" required />
      </label>
      <label>
        Password
        <input name="password" type="password" autoComplete="current-password" required />
      </label>
      <button type="submit" className="primary">
        Log in
      </button>
      <p role="alert">{problem}</p>
    </form>
  );
}
