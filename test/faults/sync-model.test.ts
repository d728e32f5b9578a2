import { test } from 'vitest';
import { runModel } from '../support/model.ts';

test.each([Number(process.env.MODEL_SEED ?? 20_260_408)])(
  'as users join, leave, move and write on two servers, every replica ends with what its user can see, and every change has exactly its events (seed %i)',
  { timeout: 180_000 },
  runModel,
);
