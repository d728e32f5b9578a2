import { z } from 'zod';
import { trimmedText } from '../../../core/text/text.ts';
import { instantInput, now } from '../../../core/values.ts';
import { API_TOKEN_ACCESS } from './api-token.ts';

export const apiTokenDraftInput = z.object({
  name: trimmedText(1, 100),
  access: z.enum(API_TOKEN_ACCESS),
  expiresAt: instantInput.pipe(z.string().refine((at) => at > now(), 'Must be in the future.')).nullish(),
});
