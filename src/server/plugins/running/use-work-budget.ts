import type { ServerResponse } from 'node:http';
import { setImmediate as nextLoopTurn } from 'node:timers/promises';
import type { ExecutionArgs, ExecutionResult } from 'graphql';
import { isAsyncIterable } from 'graphql-yoga';
import { DomainError } from '../../../core/errors.ts';
import { Budget, type Share } from '../../../core/pacing/budget.ts';
import { networkOf } from '../../../features/accounts/throttles/throttle.ts';
import { untilDrained } from '../../../platform/http/drained.ts';
import { onResponseEnd } from '../../../platform/http/response-end.ts';
import { MAX_STALL_MS } from '../../../platform/http/route.ts';
import { failure } from '../../operations/error-mapping.ts';
import { LIMITS } from '../../operations/limits.ts';
import { charactersIn } from '../../operations/reply-size.ts';
import { NEGLIGIBLE_WORK, type WorkShare, WorkShares, workOf } from '../../operations/work-shares.ts';
import type { ServerContext, ServerPlugin } from '../plugin.ts';

type Events = AsyncIterableIterator<ExecutionResult>;

/**
 * Limits how many expensive operations and subscription events one caller runs at once. Each reserves a share of the
 * caller's budget for its largest possible reply. The share then shrinks to fit the real reply, and is released when
 * that reply has been sent.
 */
export function useWorkBudget(): ServerPlugin {
  const budget = new WorkShares();
  const subscribed = new Budget(LIMITS.subscribedCharacters);

  return {
    onExecute({ args, context, executeFn, setExecuteFn }) {
      const work = workIn(context, args);
      if (work <= NEGLIGIBLE_WORK) return;
      setExecuteFn(async (given) => {
        const share = await budget.take(callerOf(context), work, 'request');
        try {
          const result = await executeFn(given);
          share.finish(charactersIn(result));
          return result;
        } finally {
          releaseWhenSent(share, context);
        }
      });
    },

    onSubscribe({ args, context, extendContext, subscribeFn, setSubscribeFn }) {
      const [caller, work] = [callerOf(context), workIn(context, args)];
      const shares: StreamShares = {};
      extendContext({
        async beforeEvent() {
          if (work > NEGLIGIBLE_WORK) shares.event = await budget.take(caller, work, 'event');
        },
      });
      setSubscribeFn(async (given) => {
        // An open subscription keeps its document and variables in memory, so they count against the caller's limit.
        shares.request = subscribed.tryTake(caller, JSON.stringify(context.params).length);
        if (!shares.request) return failure(tooMuchSubscribed());
        let outcome: ExecutionResult | Events | undefined;
        try {
          outcome = await subscribeFn(given);
          return isAsyncIterable<ExecutionResult>(outcome) ? releasing(outcome, shares, context.res) : outcome;
        } finally {
          if (!isAsyncIterable(outcome)) shares.request.release();
        }
      });
    },
  };
}

function callerOf({ exchange }: ServerContext): string {
  return exchange.callerId ?? networkOf(exchange.address);
}

function workIn({ operation }: ServerContext, { variableValues }: ExecutionArgs): number {
  return operation ? workOf(operation, variableValues ?? {}) : 0;
}

function releaseWhenSent(share: WorkShare, { res, sent }: ServerContext): void {
  if (!res) return void Promise.resolve(sent).then(share.release);
  res.setTimeout(MAX_STALL_MS, () => res.destroy());
  onResponseEnd(res, share.release);
}

function tooMuchSubscribed(): DomainError {
  const limit = LIMITS.subscribedCharacters;
  return new DomainError('LIMIT_EXCEEDED', `A user's open subscriptions may be ${limit} characters long together.`);
}

interface StreamShares {
  request?: Share;
  /** The share of the event that is being resolved or sent. */
  event?: WorkShare;
}

/**
 * Wraps `events` to release each event's share once the event has been sent. It is not a generator, because a
 * generator's `return` would wait for the next event.
 */
function releasing(
  events: AsyncIterable<ExecutionResult>,
  shares: StreamShares,
  res: ServerResponse | undefined,
): Events {
  const iterator = events[Symbol.asyncIterator]();
  let hasEnded = false;
  const end = (): void => {
    hasEnded = true;
    shares.request?.release();
    shares.event?.release();
  };
  const stream: Events = {
    async next() {
      // A WebSocket calls `next` after it has sent the previous event. SSE calls it just before writing that event, so
      // for SSE this waits until the event has been written.
      if (res && shares.event) await nextLoopTurn().then(() => untilDrained(res));
      shares.event?.release();
      const step = await iterator.next().catch((error: unknown) => {
        end();
        throw error;
      });
      if (step.done || hasEnded) end();
      else shares.event?.finish(charactersIn(step.value));
      return step;
    },
    async return() {
      end();
      return (await iterator.return?.()) ?? { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => stream,
  };
  return stream;
}
