import { hash } from '@node-rs/argon2/index.js';

/**
 * Stands in for the library in the test process, which makes thousands of hashes: the same Argon2id, at its lowest cost.
 * Servers that run as processes of their own pay the real one.
 */
const quickHash = (password, options) => hash(password, { ...options, memoryCost: 8, timeCost: 1 });

export { verify } from '@node-rs/argon2/index.js';
export { quickHash as hash };
