/** The ways by which a write can reach the server. */
export const CHANNELS = ['API', 'CALDAV', 'MCP', 'COMMAND'] as const;

export type Channel = (typeof CHANNELS)[number];

/** Who makes a write, and by which way. */
export interface Actor {
  readonly userId: string;
  readonly via: Channel;
}
