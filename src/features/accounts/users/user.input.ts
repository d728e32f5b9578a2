import { z } from 'zod';
import { timeZoneInput } from '../../../core/calendar.ts';
import { textOfLength, trimmedText } from '../../../core/text/text.ts';
import { notNull } from '../../../core/values.ts';
import { normalizeEmail, ROLES } from './user.ts';

// Allows any alphabet, and a domain without a dot. Rejects characters that are special in a mail or Basic auth header.
const ADDRESS = /^[^\s\p{C}@:;,<>()[\]"\\]+@[^\s\p{C}@:;,<>()[\]"\\]+$/u;

export const emailInput = z
  .string()
  .transform(normalizeEmail)
  .refine((email) => email.length <= 254 && ADDRESS.test(email), 'Must be an e-mail address.');
export const nameInput = trimmedText(1, 100);
export const passwordInput = textOfLength(8, 128);

export const registrationInput = z.object({
  email: emailInput,
  name: nameInput,
  password: passwordInput,
  timeZone: timeZoneInput.nullish(),
});

export const userDraftInput = registrationInput.extend({ role: z.enum(ROLES).nullish() });

export const invitedUserInput = userDraftInput.omit({ password: true });

export const ownPatchInput = z.object({ name: notNull(nameInput), timeZone: notNull(timeZoneInput) });

export const userPatchInput = z.object({
  name: notNull(nameInput),
  email: notNull(emailInput),
  password: notNull(passwordInput),
  role: notNull(z.enum(ROLES)),
  disabled: notNull(z.boolean()),
});
