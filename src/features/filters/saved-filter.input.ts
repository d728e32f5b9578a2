import { z } from 'zod';
import { MAX_FILTER_LENGTH } from '../../core/filters/filter.ts';
import { trimmedText } from '../../core/text/text.ts';
import { idInput } from '../../core/values.ts';
import { MAX_FILTER_NAME } from './saved-filter.ts';

export const savedFilterInput = z.object({
  id: idInput,
  name: trimmedText(1, MAX_FILTER_NAME),
  query: trimmedText(1, MAX_FILTER_LENGTH),
});
