/** The ways by which a write can reach the server. */
export type Channel = 'API' | 'CALDAV' | 'MCP' | 'COMMAND';

/** Who makes a write, and by which way. */
export interface Actor {
  readonly userId: string;
  readonly via: Channel;
}
