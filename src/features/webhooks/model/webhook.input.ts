import { z } from 'zod';
import { idInput } from '../../../core/values.ts';
import { outboundUrlInput } from '../../../platform/outbound/outbound.ts';
import { EVENT_KINDS } from '../../feed/model/event.ts';

const kindsInput = z
  .array(z.enum(EVENT_KINDS))
  .transform((kinds) => EVENT_KINDS.filter((kind) => kinds.includes(kind)));

export const webhookDraftInput = z.object({
  url: outboundUrlInput,
  kinds: kindsInput.nullish(),
  listId: idInput.nullish(),
});

export const webhookPatchInput = z.object({
  url: outboundUrlInput.nullish(),
  kinds: kindsInput.nullish(),
  enabled: z.boolean().nullish(),
});
