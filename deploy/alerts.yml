# Prometheus rules, for a scrape job named todoql. The thresholds are starting points.
# Every server reports the same job queue and backup, hence `max`.
groups:
  - name: todoql
    rules:
      - alert: TodoQLDown
        expr: up{job="todoql"} == 0
        for: 5m
        annotations:
          summary: The server does not answer.
      - alert: TodoQLBug
        expr: increase(todoql_errors_total{code="INTERNAL_SERVER_ERROR"}[10m]) > 0
        for: 5m
        annotations:
          summary: A bug. The log has it under the request id.
      - alert: TodoQLDatabaseUnavailable
        expr: rate(todoql_errors_total{code="UNAVAILABLE"}[5m]) > 0.1
        for: 5m
        annotations:
          summary: The database is down or overloaded.
      - alert: TodoQLPoolExhausted
        expr: todoql_pool_waiting > 0
        for: 5m
        annotations:
          summary: Queries are slow, or the pool is too small.
      - alert: TodoQLSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(todoql_request_duration_seconds_bucket{route="/graphql"}[5m]))) > 0.5
        for: 5m
        annotations:
          summary: Replies are slow.
      - alert: TodoQLShortOfCpu
        expr: nodejs_eventloop_lag_p99_seconds{job="todoql"} > 0.1
        for: 5m
        annotations:
          summary: A server is short of CPU. Add one.
      - alert: TodoQLJobsStuck
        expr: max(todoql_job_oldest_due_seconds) > 60
        for: 5m
        annotations:
          summary: No worker runs, or jobs are stuck.
      - alert: TodoQLJobsFail
        expr: max(todoql_jobs{state=~"retrying|failed"}) > 0
        for: 5m
        annotations:
          summary: Jobs fail, most often because the mail server does.
      - alert: TodoQLBackupOld
        expr: max(todoql_backup_age_seconds) > 26 * 3600
        for: 5m
        annotations:
          summary: Last night's backup is missing. `todoql doctor` says why.
