import type { ReactNode } from 'react';
import { ServerInfoDocument } from '../../generated/graphql.ts';
import { useSession } from '../../session/use-session.ts';
import { useStoredReply } from '../../session/use-stored-reply.ts';
import { Callout } from '../../ui/page.tsx';

/** Undefined until the server has been asked once. */
function useServerHasMail(): boolean | undefined {
  const { api } = useSession();
  const load = async (): Promise<boolean> => (await api.request(ServerInfoDocument)).serverInfo.mail;
  return useStoredReply('server has mail', load, null).reply;
}

/** Stands under a reminder that will never be mailed. */
export function NoMailNote(): ReactNode {
  return useServerHasMail() === false && <span className="field-warning">This server sends no mail</span>;
}

export function MailExplanation({ isAssigned }: { isAssigned: boolean }): ReactNode {
  if (useServerHasMail() !== false)
    return <p className="muted">The reminder comes by mail, to {isAssigned ? 'the assignee' : 'you'}.</p>;
  return (
    <Callout tone="warning">
      Reminders come by mail, and this server sends none. Ask its admin to set that up. A connected calendar app can
      still show the reminder.
    </Callout>
  );
}
