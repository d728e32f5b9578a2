/** What a client may know about the server before anyone has logged in. */
export interface ServerInfo {
  readonly registrationOpen: boolean;
  readonly mail: boolean;
  readonly caldav: boolean;
  readonly mcp: boolean;
  readonly ssoName: string | null;
}
