import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextRing } from '../../src/server/operations/text-ring.ts';

test('a text comes back whole or not at all, and the latest half of the ring is always there', () => {
  const property = fc.property(fc.array(fc.uint8Array({ minLength: 1, maxLength: 16 }), { size: 'large' }), (texts) => {
    const ring = new TextRing(64);
    const stretches = texts.map((text) => ring.put(text));
    let since = 0;
    for (let index = texts.length - 1; index >= 0; index--) {
      since += texts[index].length;
      const found = ring.get(stretches[index]);
      if (since > 64) expect(found).toBeUndefined();
      else if (found || since <= 32) expect(found).toEqual(Buffer.from(texts[index]));
    }
  });
  fc.assert(property, { seed: 20_261_224, numRuns: 300 });
});

test('a text that was handed out stays as it is when the ring comes round', () => {
  const ring = new TextRing(4);
  const handedOut = ring.get(ring.put(Buffer.from('mine')));
  ring.put(Buffer.from('ours'));
  expect(String(handedOut)).toBe('mine');
});
