/** A POST to an address that a user chose. */
export interface OutboundRequest {
  readonly url: string;
  readonly headers: Readonly<Record<string, string | number>>;
  readonly body: string | Buffer;
}

/** Why there is no reply. `error` is in our own words, for the user. `final` means that a retry would fail too. */
export interface NoReply {
  readonly error: string;
  readonly final: boolean;
}

/** Of a reply, only the status is read. */
export type OutboundResult = { readonly status: number } | NoReply;

export const NOT_PUBLIC = "This address is not public. The server's operator can allow it with OUTBOUND_ALLOW.";
