import { z } from 'zod';
import { trimmedText } from '../../../core/text/text.ts';
import { idInput, notNull } from '../../../core/values.ts';

export const MAX_LIST_NAME = 100;
export const MAX_SECTION_NAME = 100;

const name = trimmedText(1, MAX_LIST_NAME);
export const colorInput = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^#[\da-f]{6}$/, 'Must be a colour such as #1a73e8.');

export const sectionNameInput = trimmedText(1, MAX_SECTION_NAME);

export const listDraftInput = z.object({ id: idInput.nullish(), name, color: colorInput.nullish() });

export const listPatchInput = z.object({ name: notNull(name), color: colorInput.nullish() });
