import { z } from 'zod';
import { timeZoneInput } from '../../core/calendar.ts';
import { idInput } from '../../core/values.ts';
import { DATE_ORDERS, FORMATS } from './formats/format.ts';

export const importOptionsInput = z.object({
  format: z.enum(FORMATS).nullish(),
  listId: idInput.nullish(),
  timeZone: timeZoneInput.nullish(),
  dateOrder: z.enum(DATE_ORDERS).nullish(),
  dryRun: z.boolean().nullish(),
});
