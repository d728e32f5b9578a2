import { OperatorError } from '../../core/errors.ts';
import type { Config } from '../config.ts';
import { checkData } from '../doctor/database-checks.ts';
import { checkDisks } from '../doctor/disk-check.ts';
import { about, type Finding } from '../doctor/finding.ts';
import { checkIdentityProvider, checkMail, checkPublicUrl } from '../doctor/network-checks.ts';
import { NEEDS_SECRET } from '../open-services.ts';
import { printable, type Shell } from './shell.ts';

/** Prints a line for each check. It changes no data and sends no mail. */
export async function doctor(shell: Shell): Promise<void> {
  const config = await shell.config();
  shell.exitOnSignals();
  const checks = [checkSettings, checkData, checkDisks, checkMail, checkPublicUrl, checkIdentityProvider];
  const findings = (await Promise.all(checks.map((check) => check(config)))).flat();
  for (const { level, subject, text } of findings)
    shell.output.write(`${level.padEnd(8)} ${subject.padEnd(15)} ${printable(text.replace(/\s*\n\s*/g, ' '))}\n`);
  const problems = findings.filter(({ level }) => level === 'problem').length;
  if (problems > 0) throw new OperatorError(`Found ${problems} ${problems === 1 ? 'problem' : 'problems'}.`);
}

function checkSettings({ DATABASE_URL, JWT_SECRET, warnings }: Config): Finding[] {
  const { advice, problem } = about('Settings');
  return [
    ...(DATABASE_URL !== undefined && JWT_SECRET === undefined ? [problem(NEEDS_SECRET)] : []),
    ...warnings.map(advice),
  ];
}
