import { z } from 'zod';

/** Runs a GraphQL operation as the token's user. Throws a `ToolError` if the API refuses it. */
export type Api = <Data>(query: string, variables?: Record<string, unknown>) => Promise<Data>;

/** What to do about an error whose own message does not say. */
const ADVICE: Readonly<Record<string, string>> = {
  NOT_FOUND: ' It may be in the trash, or no longer shared. Look it up with find_todos.',
  FORBIDDEN: ' get_overview shows the role in each list.',
};

/** An error for the assistant, with the API's code. */
export class ToolError extends Error {
  override readonly name = 'ToolError';
  readonly code: string;

  constructor(code: string, message: string, advice = ADVICE[code] ?? '') {
    super(`${code}: ${message}${advice}`);
    this.code = code;
  }
}

const EFFECTS = {
  reads: { readOnlyHint: true, destructiveHint: false, idempotentHint: true },
  adds: { readOnlyHint: false, destructiveHint: false, idempotentHint: false },
  restores: { readOnlyHint: false, destructiveHint: false, idempotentHint: true },
  overwrites: { readOnlyHint: false, destructiveHint: true, idempotentHint: true },
} as const;

export interface Tool {
  readonly name: string;
  readonly description: string;
  readonly inputSchema: z.ZodObject;
  readonly outputSchema: z.ZodObject;
  readonly annotations: Record<'readOnlyHint' | 'destructiveHint' | 'idempotentHint' | 'openWorldHint', boolean>;
  run(api: Api, input: unknown): Promise<Record<string, unknown>>;
}

interface Definition<Input extends z.ZodRawShape, Output extends z.ZodRawShape> {
  readonly description: string;
  readonly effect: keyof typeof EFFECTS;
  readonly input: Input;
  readonly output: Output;
  run(api: Api, input: z.output<z.ZodObject<Input>>): Promise<z.input<z.ZodObject<Output>> & Record<string, unknown>>;
}

/** The input is strict, since an argument that is dropped in silence would look like a success. */
export function tool<Input extends z.ZodRawShape, Output extends z.ZodRawShape>(
  name: string,
  { description, effect, input, output, run }: Definition<Input, Output>,
): Tool {
  const annotations = { ...EFFECTS[effect], openWorldHint: false };
  return { name, description, inputSchema: z.strictObject(input), outputSchema: z.object(output), annotations, run };
}

export const MAX_BATCH = 50;

// These have no pattern, which would cost more tokens than it is worth. The API checks the values.
export const dayField = z.string().meta({ format: 'date' });
export const uuidField = z.string().describe('A new UUID. With it, a repeated call makes no copy.').optional();
export const cursorField = z.string().describe('nextCursor of the previous page').optional();

export function batchOf<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item).min(1).max(MAX_BATCH);
}

export interface Page<Item> {
  readonly nodes: Item[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

export function nextCursorOf({ pageInfo }: Page<unknown>): string | undefined {
  return pageInfo.hasNextPage ? (pageInfo.endCursor ?? undefined) : undefined;
}
