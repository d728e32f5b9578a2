import { type ReactNode, useState } from 'react';
import { CreateApiTokenDocument, ServerInfoDocument } from '../generated/graphql.ts';
import { useOnlineQuery } from '../session/online.tsx';
import { useSession } from '../session/use-session.ts';
import { CopyField } from '../ui/forms/copy-field.tsx';
import { SelectField, TextField } from '../ui/forms/field.tsx';
import { showForm } from '../ui/forms/form.tsx';
import { Group } from '../ui/items.tsx';
import { Callout } from '../ui/page.tsx';
import { assistantSettings, mcpAddress } from './assistant-setup.ts';
import { Made, NewButton, SHOWN_ONCE } from './parts.tsx';

export function useHasMcp(): boolean | undefined {
  const { api } = useSession();
  return useOnlineQuery(() => api.request(ServerInfoDocument)).data?.serverInfo.mcp;
}

export function Assistants(): ReactNode {
  const { api } = useSession();
  const hasMcp = useHasMcp();
  const [token, setToken] = useState<string | null>(null);
  const connect = async (): Promise<void> => {
    const reply = await showForm({
      title: 'Connect an assistant',
      body: (
        <>
          <TextField label="Name" name="name" defaultValue="Assistant" autoComplete="off" required />
          <SelectField label="It may" name="access" hint="It reaches all your lists. To give it only some, make a bot.">
            <option value="WRITE">Read and change todos</option>
            <option value="READ">Only read todos</option>
          </SelectField>
        </>
      ),
      action: 'Make token',
      onSubmit: (field) =>
        api.request(CreateApiTokenDocument, {
          input: { name: field('name'), access: field('access') === 'READ' ? 'READ' : 'WRITE' },
        }),
    });
    if (reply) setToken(reply.createApiToken.secret);
  };

  return (
    <Group title="AI assistants">
      <p className="muted">
        An assistant that speaks MCP, and can send a token, can plan with your todos. It cannot erase any for good. To
        disconnect one, revoke its <a href="#/settings/tokens">API token</a>.
      </p>
      {token && (
        <Made>
          <AssistantSettings token={token} />
          <CopyField label="Or its address" value={mcpAddress(api.url)} />
          <CopyField label="And its token" value={token} />
        </Made>
      )}
      {hasMcp === false ? (
        <Callout>Assistants are turned off on this server.</Callout>
      ) : (
        <NewButton onPress={connect}>Connect an assistant</NewButton>
      )}
    </Group>
  );
}

export function AssistantSettings({ token }: { token: string }): ReactNode {
  const { api } = useSession();
  return (
    <CopyField
      label="Settings for an assistant"
      value={assistantSettings(api.url, token)}
      isWhole
      hint={`Paste this into its list of MCP servers. ${SHOWN_ONCE}`}
    />
  );
}
