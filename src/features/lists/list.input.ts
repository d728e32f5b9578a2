import { z } from 'zod';
import { trimmedText } from '../../core/text.ts';
import { idInput, notNull } from '../../core/values.ts';

const name = trimmedText(1, 100);
const color = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^#[\da-f]{6}$/, 'Must be a colour such as #1a73e8.');

export const listDraftInput = z.object({ id: idInput.nullish(), name, color: color.nullish() });

export const listPatchInput = z.object({ name: notNull(name), color: color.nullish() });
