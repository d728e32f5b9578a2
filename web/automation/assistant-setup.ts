export function mcpAddress(apiUrl: string): string {
  return new URL('mcp', apiUrl).href;
}

/** The entry that most assistants take in their list of MCP servers. */
export function assistantSettings(apiUrl: string, token: string): string {
  const todoql = { type: 'http', url: mcpAddress(apiUrl), headers: { Authorization: `Bearer ${token}` } };
  return JSON.stringify({ mcpServers: { todoql } });
}
