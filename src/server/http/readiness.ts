/** Whether this server should be sent requests. The app knows. */
export interface Readiness {
  readonly phase: 'waiting' | 'serving' | 'stopping';
  /** Why the server is not ready, or undefined if it is. */
  obstacle(): Promise<string | undefined>;
}
