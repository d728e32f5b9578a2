import { fileURLToPath } from 'node:url';
import proxyAddr from 'proxy-addr';
import { z } from 'zod';
import { OperatorError } from '../core/errors.ts';
import { emailInput, nameInput, passwordInput } from '../features/accounts/users/user.input.ts';
import { toStandardUrl } from '../platform/database/connecting/database-url.ts';
import { isAddressOrRange } from '../platform/outbound/addresses.ts';
import { readEnvFile } from './env-file.ts';
import { dataFolderAt, fromHome, readSettingFile } from './setting-paths.ts';
import { warningsAbout } from './setting-warnings.ts';

const text = z.string().trim();
const flag = text.pipe(z.stringbool('Must be true or false.'));
const list = text.transform((value) => value.split(/[\s,]+/).filter(Boolean));

function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const message = `Must be a whole number from ${min} to ${max}.`;
  return text.regex(/^\d+$/, message).transform(Number).pipe(z.number(message).min(min, message).max(max, message));
}

function url(protocol: RegExp, example: string): z.ZodType<string, string> {
  const isValid = (value: string): boolean => URL.canParse(value) && protocol.test(value);
  return text.refine(isValid, `Must be a URL such as ${example}, with any special characters percent-encoded.`);
}

function isProxyList(proxies: string[]): boolean {
  try {
    proxyAddr.compile(proxies);
    // Rejects a bare number. It is meant as a count of hops, but proxy-addr would read it as an IPv4 address.
    return !proxies.some((proxy) => /^\d+$/.test(proxy));
  } catch {
    return false;
  }
}

// `dist/app` of the package. This file runs from `src/app` in a checkout, and from `dist/src/app` once it is compiled.
const APP_FOLDER = new URL(import.meta.url.endsWith('.ts') ? '../../dist/app' : '../../app', import.meta.url);

const TEN_YEARS = 315_360_000;
const databaseUrl = text
  .transform(toStandardUrl)
  .pipe(url(/^postgres(ql)?:\/\//, 'postgres://user:password@host:5432/database'));
const origin = z
  .string()
  .toLowerCase()
  .regex(/^(\*|[a-z][a-z\d+.-]*:\/\/[^/*]+\/?)$/, 'Must be * or a list of origins such as https://app.example.com.')
  .transform((value) => value.replace(/\/$/, ''));
const host = z
  .string()
  .toLowerCase()
  .regex(/^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/, 'Must be a list of host names such as todos.example.com.');
const redirectUri = z
  .string()
  .refine((uri) => URL.canParse(uri) && !/[?#]/.test(uri), 'Must be a list of URLs with no ? or #.')
  .transform((uri) => new URL(uri).href);

/** Every setting, by its name in the environment. docs/configuration.md describes them. */
export const SETTINGS = z.object({
  HOST: text.default('127.0.0.1'),
  PORT: wholeNumber(0, 65_535).default(3100),
  DATABASE_URL: databaseUrl.optional(),
  DATABASE_DIRECT_URL: databaseUrl.optional(),
  DATABASE_POOL_SIZE: wholeNumber(1, 1000).default(10),
  DATA_DIR: text.transform(dataFolderAt).prefault('./data'),
  POSTGRES_BIN: text.transform(fromHome).optional(),
  MIGRATE_ON_START: flag.default(true),
  JWT_SECRET: z
    .string()
    .refine((secret) => Buffer.byteLength(secret) >= 32, 'Must be 32 bytes or more. Try: openssl rand -hex 32')
    .optional(),
  ACCESS_TOKEN_TTL_SECONDS: wholeNumber(1, TEN_YEARS).default(900),
  REFRESH_TOKEN_TTL_SECONDS: wholeNumber(1, TEN_YEARS).default(604_800),
  ADMIN_EMAIL: emailInput.optional(),
  ADMIN_PASSWORD: passwordInput.optional(),
  ADMIN_NAME: nameInput.optional(),
  ALLOW_REGISTRATION: flag.default(false),
  OIDC_ISSUER: url(/^https?:\/\/[^?#@]+$/, 'https://auth.example.com').optional(),
  OIDC_CLIENT_ID: text.optional(),
  OIDC_CLIENT_SECRET: text.optional(),
  OIDC_NAME: nameInput.default('SSO'),
  OIDC_REDIRECT_URIS: list.pipe(z.array(redirectUri)).default([]),
  OIDC_CREATE_USERS: flag.default(false),
  RATE_LIMIT_PER_MINUTE: wholeNumber(0, 1_000_000_000).default(1200),
  CORS_ORIGINS: list.pipe(z.array(origin)).optional(),
  TRUST_PROXY: list
    .refine(isProxyList, 'Must be a list of addresses, of ranges such as 10.0.0.0/8, or loopback or uniquelocal.')
    .default([]),
  ALLOWED_HOSTS: list.pipe(z.array(host)).optional(),
  PUBLIC_URL: url(/^https?:\/\/[^?#@]+$/, 'https://todos.example.com')
    .transform((value) => new URL(value).href.replace(/\/$/, ''))
    .optional(),
  APP: flag.default(true),
  HOME_PAGE: text
    .toLowerCase()
    .pipe(z.enum(['graphiql', 'app'], 'Must be graphiql or app.'))
    .default('graphiql'),
  GRAPHIQL: flag.default(true),
  CALDAV: flag.default(true),
  MCP: flag.default(true),
  RESPONSE_CACHE: flag.default(true),
  ATTACHMENT_QUOTA_BYTES: wholeNumber(0, Number.MAX_SAFE_INTEGER).default(262_144_000),
  TEXT_QUOTA_BYTES: wholeNumber(0, Number.MAX_SAFE_INTEGER).default(1_073_741_824),
  TODO_QUOTA: wholeNumber(0, Number.MAX_SAFE_INTEGER).default(1_000_000),
  HISTORY_DAYS: wholeNumber(1, 36_500).default(365),
  RUN_JOBS: flag.default(true),
  BACKUP_DIR: text.transform(fromHome).optional(),
  BACKUP_KEEP: wholeNumber(1, 10_000).default(14),
  SMTP_URL: url(/^smtps?:\/\//, 'smtp://user:password@host:587').optional(),
  MAIL_FROM: text.regex(/^[^\r\n]*\S@\S[^\r\n]*$/, 'Must be an address such as TodoQL <todos@example.com>.').optional(),
  OUTBOUND: flag.default(true),
  OUTBOUND_ALLOW: list
    .refine(
      (entries) => entries.every(isAddressOrRange),
      'Must be a list of IP addresses, or of ranges such as 192.168.1.0/24. Host names are not accepted.',
    )
    .default([]),
  METRICS_PORT: wholeNumber(0, 65_535).optional(),
  SHUTDOWN_DELAY_MS: wholeNumber(0, 60_000).default(500),
  LOG_LEVEL: text
    .toLowerCase()
    .pipe(z.enum(['fatal', 'error', 'warn', 'info', 'debug', 'trace', 'silent']))
    .default('info'),
});

type Settings = z.output<typeof SETTINGS>;
type Environment = Readonly<Record<string, string | undefined>>;

export interface Config extends Readonly<Settings> {
  /** Whether the standard OTEL_* settings ask for traces. */
  readonly tracing: boolean;
  /** The folder that holds the built web app. */
  readonly appFolder: string;
  /** Warnings about settings that are valid, but probably not what was meant. */
  readonly warnings: readonly string[];
}

/** In each pair, the first setting requires the second. */
const NEEDS: readonly (readonly [keyof Settings, keyof Settings])[] = [
  ['DATABASE_DIRECT_URL', 'DATABASE_URL'],
  ['ADMIN_EMAIL', 'ADMIN_PASSWORD'],
  ['ADMIN_PASSWORD', 'ADMIN_EMAIL'],
  ['SMTP_URL', 'MAIL_FROM'],
  ['OIDC_ISSUER', 'OIDC_CLIENT_ID'],
  ['OIDC_CLIENT_ID', 'OIDC_ISSUER'],
];

// A setting whose name matches this pattern can be read from a file: JWT_SECRET_FILE gives the path for JWT_SECRET.
// Other settings cannot, since a variable such as HOST_FILE or PORT_FILE may have been set for another program.
const MAY_BE_SECRET = /URL|SECRET|PASSWORD|TOKEN|MAIL/;

export function parseConfig(environment: Environment): Config {
  const given = Object.fromEntries(Object.entries(environment).filter(([, value]) => value?.trim()));
  const problems = new Set<string>();
  const warnings: string[] = [];
  for (const name of Object.keys(SETTINGS.shape).filter((name) => MAY_BE_SECRET.test(name) && given[`${name}_FILE`])) {
    if (given[name]) {
      warnings.push(`${name}_FILE is ignored, since ${name} is set.`);
      continue;
    }
    try {
      given[name] = readSettingFile(String(given[`${name}_FILE`]));
      if (given[name]) continue;
      // An empty file is an error for these two. If it were ignored, the server would start on another database
      // (DATABASE_URL) or log everyone out (JWT_SECRET).
      if (name === 'DATABASE_URL' || name === 'JWT_SECRET') throw new Error('The file is empty.');
      warnings.push(`${name}_FILE is ignored, since the file is empty.`);
    } catch (error) {
      problems.add(`${name}_FILE: ${(error as Error).message}`);
    }
  }

  const { data, error } = SETTINGS.safeParse(given);
  for (const issue of error?.issues ?? []) problems.add(`${String(issue.path[0])}: ${issue.message}`);
  for (const [name, needed] of NEEDS) {
    if (given[name] && !given[needed]) problems.add(`${needed}: Must be set when ${name} is.`);
  }
  if (!data || problems.size > 0) throw new OperatorError(`Bad settings.\n  ${[...problems].join('\n  ')}`);
  return {
    ...data,
    tracing: wantsTraces(given),
    appFolder: fileURLToPath(APP_FOLDER),
    warnings: [...warnings, ...warningsAbout(data)],
  };
}

function wantsTraces(given: Environment): boolean {
  if (given.OTEL_SDK_DISABLED?.toLowerCase() === 'true' || given.OTEL_TRACES_EXPORTER === 'none') return false;
  return Boolean(
    given.OTEL_EXPORTER_OTLP_ENDPOINT ?? given.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? given.OTEL_TRACES_EXPORTER,
  );
}

/** Reads the settings from the environment. ./.env supplies those that are unset or blank. */
export function loadConfig(): Config {
  // The values of .env are copied into `process.env`, because OpenTelemetry reads its own settings from there.
  for (const [name, value] of Object.entries(readEnvFile('.env'))) {
    if (!process.env[name]?.trim()) process.env[name] = value;
  }
  return parseConfig(process.env);
}
