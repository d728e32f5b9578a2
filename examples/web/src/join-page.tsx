import { type ReactNode, useState } from 'react';
import { api, messageOf } from './api.ts';
import { JoinDocument } from './generated/graphql.ts';

interface Props {
  code: string;
  onJoined(): Promise<void>;
}

/** It asks first, because joining shows the user's name and address to the list's members. */
export function JoinPage({ code, onJoined }: Props): ReactNode {
  const [problem, setProblem] = useState('');

  async function join(): Promise<void> {
    const { data, error } = await api.mutation(JoinDocument, { code });
    if (!data) return setProblem(messageOf(error));
    await onJoined();
    location.replace(`#list/${data.acceptInvitation.id}`);
  }

  return (
    <>
      <h1>An invitation</h1>
      <section className="card panel">
        <p>Someone wants to share a list with you. Its members will see your name and e-mail address.</p>
        <button type="button" className="primary" onClick={join}>
          Join the list
        </button>
        {problem && <p role="alert">{problem}</p>}
      </section>
    </>
  );
}
