import { z } from 'zod';
import { timeZoneInput } from '../../../core/calendar.ts';
import { idInput } from '../../../core/values.ts';
import { DATE_ORDERS } from '../../items/reading.ts';
import { FORMATS } from '../formats/format-names.ts';

export const importOptionsInput = z.object({
  format: z.enum(FORMATS).nullish(),
  listId: idInput.nullish(),
  timeZone: timeZoneInput.nullish(),
  dateOrder: z.enum(DATE_ORDERS).nullish(),
  keepSections: z.boolean().nullish(),
  dryRun: z.boolean().nullish(),
});
