import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ExecutionArgs } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Viewer } from '../../features/accounts/users/viewer.ts';
import type { Exchange } from '../../platform/http/exchange.ts';
import type { Operation } from '../operations/operations.ts';

/** What a transport hands to Yoga, and what our plugins add to it. It becomes the resolvers' context. */
export interface ServerContext {
  readonly exchange: Exchange;
  /** Absent on a WebSocket, and for MCP. */
  readonly req?: IncomingMessage;
  readonly res?: ServerResponse;
  /** Present where `res` is not. It resolves when the reply has been sent. */
  readonly sent?: Promise<void>;
  /** Absent if the document cannot be parsed, exceeds a limit, or does not identify one operation to run. */
  operation?: Operation;
  viewer?: Viewer;
  /** True if the reply stays the same until the user's change counter increases. */
  cacheable?: boolean;
  /** True if the largest possible reply is far below the size limit, so the real reply need not be measured. */
  isSmall?: boolean;
  beforeEvent?(): Promise<void>;
  keepOutOfCache?(): void;
}

export type ServerPlugin = Plugin<ServerContext, ServerContext>;

/**
 * Returns the analysis of the operation that is about to run. Undefined if there is none, or if another plugin has
 * replaced the document or the schema.
 */
export function operationOf({ schema, document, contextValue }: ExecutionArgs): Operation | undefined {
  const { operation } = contextValue as ServerContext;
  return operation?.document === document && operation.schema === schema ? operation : undefined;
}
