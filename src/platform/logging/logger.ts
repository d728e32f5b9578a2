import { type DestinationStream, destination, type Logger, pino, stdTimeFunctions } from 'pino';

export type { Logger };

/** JSON lines on standard output, or readable ones when that is a terminal. */
export async function createLogger(level: string, output?: DestinationStream): Promise<Logger> {
  return pino(
    {
      level,
      timestamp: isoTimeOfMillisecond(),
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    output ?? (await standardOutput()),
  );
}

/** Under load, lines come in bursts that share a millisecond. */
function isoTimeOfMillisecond(): () => string {
  let [at, text] = [0, ''];
  return () => {
    const now = Date.now();
    if (now !== at) [at, text] = [now, stdTimeFunctions.isoTime()];
    return text;
  };
}

async function standardOutput(): Promise<DestinationStream> {
  // Lines are gathered for up to 50 ms, so that a request pays for no write of its own. If the
  // reader of the log stalls, lines are dropped at maxLength so that memory stays bounded.
  if (!process.stdout.isTTY)
    return destination({ sync: false, minLength: 12_000, periodicFlush: 50, maxLength: 2 ** 24 });
  const { build } = await import('pino-pretty');
  return build({ ignore: 'pid,hostname', singleLine: true, sync: true });
}

// A database error carries the failing row in `detail`, and MikroORM copies that into the message.
const ROW_DETAIL = /\n - detail: .*?(?=\n {4}at |$)/s;

function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    code: 'code' in error ? error.code : undefined,
    message: error.message.replace(ROW_DETAIL, ''),
    stack: error.stack?.replace(ROW_DETAIL, ''),
    cause: error.cause === undefined ? undefined : describeError(error.cause),
  };
}
