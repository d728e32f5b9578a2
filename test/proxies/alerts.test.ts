import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/process.ts';

const RULES = join(ROOT, 'deploy/alerts.yml');
const BUCKET = 'todoql_request_duration_seconds_bucket{route="/graphql",';

// For each alert, its series as they are in health and in trouble: one value a minute.
const CASES = {
  TodoQLDown: { 'up{job="todoql"}': ['1x10', '0x10'] },
  TodoQLBug: { 'todoql_errors_total{code="INTERNAL_SERVER_ERROR"}': ['0x10', '0 0 1x8'] },
  TodoQLDatabaseUnavailable: { 'todoql_errors_total{code="UNAVAILABLE"}': ['0+1x10', '0+60x10'] },
  TodoQLPoolExhausted: { todoql_pool_waiting: ['0 5 0x8', '3x10'] },
  TodoQLSlow: {
    [`${BUCKET}le="0.25"}`]: ['0+9x10', '0x10'],
    [`${BUCKET}le="1"}`]: ['0+9x10', '0+9x10'],
    [`${BUCKET}le="+Inf"}`]: ['0+9x10', '0+9x10'],
  },
  TodoQLShortOfCpu: { 'nodejs_eventloop_lag_p99_seconds{job="todoql"}': ['0.01x10', '0.3x10'] },
  TodoQLJobsStuck: { todoql_job_oldest_due_seconds: ['1x10', '0+60x10'] },
  TodoQLJobsFail: {
    'todoql_jobs{state="failed"}': ['0x10', '1x10'],
    'todoql_jobs{state="scheduled"}': ['9x10', '9x10'],
  },
  TodoQLBackupOld: {
    'todoql_backup_age_seconds{instance="a"}': ['86000+60x10', '93600+60x10'],
    'todoql_backup_age_seconds{instance="b"}': Array(2).fill('NaN '.repeat(11).trim()),
  },
};

test('every alert has a case', () => {
  expect(readFileSync(RULES, 'utf8').match(/(?<=alert: )\w+/g)).toEqual(Object.keys(CASES));
});

test.each(Object.entries(CASES))('%s fires in trouble, and nothing fires in health', (alert, series) => {
  const tests = [0, 1].map((trouble) => ({
    interval: '1m',
    input_series: Object.entries(series).map(([name, values]) => ({ series: name, values: values[trouble] })),
    promql_expr_test: [
      {
        expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
        eval_time: '10m',
        exp_samples: trouble ? [{ labels: `{alertname="${alert}"}`, value: 1 }] : [],
      },
    ],
  }));
  const file = join(scratchFolder(), 'test.yml');
  writeFileSync(file, JSON.stringify({ rule_files: [RULES], tests }));
  const { status, stdout, stderr } = spawnSync('promtool', ['test', 'rules', file], { encoding: 'utf8' });
  expect(status, `${stdout}${stderr}`).toBe(0);
});
