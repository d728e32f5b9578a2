import { ECDH } from 'node:crypto';
import { z } from 'zod';
import { outboundUrlInput } from '../../../platform/outbound/outbound.ts';

/** Takes base64 of either alphabet, with or without padding, and gives base64url without padding. */
function bytesInput(message: string, isValid: (bytes: Buffer) => boolean): z.ZodType<string, string> {
  return z
    .string()
    .refine((text) => /^[\w+/-]{1,100}={0,2}$/.test(text) && isValid(Buffer.from(text, 'base64')), message)
    .transform((text) => Buffer.from(text, 'base64').toString('base64url'));
}

function isPublicKey(bytes: Buffer): boolean {
  try {
    // `convertKey` throws if the bytes are not a valid P-256 public key. Its result is not needed.
    ECDH.convertKey(bytes, 'prime256v1');
    return bytes.length === 65 && bytes[0] === 4;
  } catch {
    return false;
  }
}

/** The fields of a `PushTarget`, to spread into a `z.object`. */
export const pushTargetFields = {
  endpoint: outboundUrlInput,
  p256dh: bytesInput("Must be the subscription's P-256 public key: 65 bytes in base64url.", isPublicKey),
  auth: bytesInput("Must be the subscription's secret: 16 bytes in base64url.", (bytes) => bytes.length === 16),
};

const TOPIC_HINT = "Must be a topic's address, such as https://ntfy.sh/my-topic.";

/** The fields of an `NtfyTarget`, to spread into a `z.object`. Each topic's address has one spelling. */
export const ntfyTargetFields = {
  url: outboundUrlInput
    .transform((href) => new URL(href))
    .refine(({ search }) => search === '', `${TOPIC_HINT} Leave out the ? and what follows it.`)
    .transform(({ origin, pathname }) => origin + pathname.replace(/\/+/g, '/').replace(/\/$/, ''))
    .refine(
      (url) => /\/[\w-]{1,64}$/.test(new URL(url).pathname),
      `${TOPIC_HINT} A topic has 1 to 64 letters, digits, - and _.`,
    ),
  accessToken: z
    .string()
    .trim()
    .regex(/^[!-~]{0,500}$/, 'Must be at most 500 ASCII characters, with no spaces.')
    .nullish()
    .transform((token) => token || null),
};
