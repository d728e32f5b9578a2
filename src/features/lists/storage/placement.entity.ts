import { p } from '@mikro-orm/core';
import { FIRST_POSITION, MAX_POSITION_LENGTH } from '../model/list-order.ts';

/** The columns of a `Placement`. The owner's are in the list's row, and a guest's are in the guest's row. */
export const PLACEMENT = {
  position: p.text().collation('C').default(FIRST_POSITION),
  archived: p.boolean().default(false),
};

export const VALID_POSITION = `position ~ '^[0-9A-Za-z]+$' and char_length(position) <= ${MAX_POSITION_LENGTH}`;
