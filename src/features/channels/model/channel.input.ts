import { z } from 'zod';
import { trimmedText } from '../../../core/text/text.ts';
import { ntfyTargetFields, pushTargetFields } from '../senders/target.input.ts';

const name = trimmedText(1, 100);

export const pushChannelInput = z.object({ name, ...pushTargetFields });

export const ntfyChannelInput = z.object({ name, ...ntfyTargetFields });
