import { DomainError } from '../../../core/errors.ts';

// SQLSTATE: 08 connection, 53 out of resources, 57 shut down or timed out, 25006 read-only (a standby),
// 25P03 idle for too long, 55P03 lock time-out, 55000 not accepting connections,
// 3D000 no such database (as during a restore), 40001 serialisation failure, 40P01 deadlock.
const OUTAGE_STATE = /^((08|53|57)[0-9A-Z]{3}|25006|25P03|55P03|55000|3D000|40001|40P01)$/;
const NETWORK_CODE = /^(ECONN[A-Z]+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)$/;
// pg and its pool give these failures no code.
const DRIVER_MESSAGE =
  /^(Connection terminated|timeout exceeded when trying to connect|timeout expired|Client (has encountered a connection error|was closed)|Cannot use a pool after|driver has already been destroyed)/;

/** Whether the database was unreachable or overloaded, so that the same request may work later. */
export function isOutage(error: unknown): boolean {
  if (error instanceof DomainError) return error.code === 'UNAVAILABLE';
  if (!(error instanceof Error)) return false;
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  return (
    syscall === 'connect' ||
    OUTAGE_STATE.test(code) ||
    NETWORK_CODE.test(code) ||
    DRIVER_MESSAGE.test(error.message) ||
    isOutage(error.cause)
  );
}

export function isLockTimeout(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === '55P03';
}

/** Whether PostgreSQL cancelled one statement, because it ran for too long or waited too long for a lock. */
export function isTimeout(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === '57014' || code === '55P03';
}
