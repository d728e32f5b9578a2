import type { z } from 'zod';
import { Closers } from '../../core/closers.ts';
import { DomainError, OperatorError } from '../../core/errors.ts';
import type { UserService } from '../../features/accounts/user.service.ts';
import type { User } from '../../features/accounts/users/user.ts';
import type { Services } from '../../platform/graphql/context.ts';
import type { Config } from '../config.ts';
import { openQuietly } from '../open-services.ts';
import type { Shell } from './shell.ts';
import { announce } from './shell.ts';

/** Runs `work` with the services, but no HTTP server. A `DomainError` becomes a message for the operator. */
export function withServices<T>(shell: Shell, config: Config, work: (services: Services) => Promise<T>): Promise<T> {
  return Closers.scope(async (closers) => {
    const { services, readiness, location } = await openQuietly(config, closers);
    announce(shell, location.description, config.warnings);
    if (await readiness.databaseObstacle()) throw new OperatorError('Run `todoql migrate up` first.');
    return work(services).catch((error: unknown) => {
      throw error instanceof DomainError ? new OperatorError(error.message) : error;
    });
  });
}

export async function accountFor(users: UserService, email: string): Promise<User> {
  const user = await users.findByEmail(email);
  if (!user) throw new OperatorError(`There is no account for ${email}. See \`todoql user list\`.`);
  return user;
}

export function parseArgument<Value>(schema: z.ZodType<Value>, value: string | undefined, what: string): Value {
  const { data, error } = schema.safeParse(value);
  if (error) throw new OperatorError(`${what}: ${error.issues[0]?.message}`);
  return data;
}
