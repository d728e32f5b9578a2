import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { onTestFinished } from 'vitest';

export const ERAS = { 'the 2026-07-28 revision': { pin: '2026-07-28' }, 'the 2025 revisions': 'legacy' };

export async function tokenOf(client, access = 'WRITE') {
  return (await client.data(`mutation { createApiToken(input: {name: "a", access: ${access}}) { secret } }`))
    .createApiToken.secret;
}

/** Connects the official client. It checks each structured result against the tool's output schema. */
export async function connect({ url }, token, mode = ERAS['the 2026-07-28 revision']) {
  const client = new Client({ name: 'test', version: '1' }, { versionNegotiation: { mode } });
  await client.connect(
    new StreamableHTTPClientTransport(new URL(`${url}/mcp`), {
      requestInit: { headers: { authorization: `Bearer ${token}` } },
    }),
  );
  onTestFinished(() => client.close());
  const { tools } = await client.listTools();
  return {
    client,
    tools,
    async call(name, input = {}) {
      const { isError, content, structuredContent } = await client.callTool({ name, arguments: input });
      if (isError) throw new Error(`${name}: ${content[0].text}`);
      return structuredContent;
    },
    /** The text of a call that must fail. */
    async error(name, input = {}) {
      const { isError, content } = await client.callTool({ name, arguments: input });
      if (!isError) throw new Error(`${name} did not fail: ${content[0].text}`);
      return content[0].text;
    },
  };
}
