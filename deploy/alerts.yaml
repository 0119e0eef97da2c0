# Prometheus alert rules for the /metrics of `deco serve`. List this file under rule_files, and
# give the scrape job a name that starts with "deco". Fit the limits on lag and labels to your stream.
groups:
  - name: deco
    rules:
      - alert: DecoServerDown
        expr: up{job=~"deco.*"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: deco serve at {{ $labels.instance }} does not answer.

      - alert: DecoNoModel
        expr: deco_model_ready == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: deco serve at {{ $labels.instance }} has no model.

      - alert: DecoModelStale
        expr: deco_model_stale == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: deco serve at {{ $labels.instance }} cannot load the newest model. Its /health names the cause.

      - alert: DecoRequestsFail
        expr: >-
          sum without (code) (rate(deco_serve_requests_total{code!="200"}[5m]))
          > 0.05 * sum without (code) (rate(deco_serve_requests_total[5m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of the requests to {{ $labels.instance }} get no prediction.

      - alert: DecoJobNotRunning
        expr: sum without (state) (deco_job_health{state=~"stuck|dead|stopped|unknown"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The job behind {{ $labels.instance }} is not running. Its /health names the cause.

      - alert: DecoJobTrouble
        expr: deco_job_trouble == 1 and ignoring (cause, state) deco_job_health{state="running"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The job behind {{ $labels.instance }} runs, but has trouble ({{ $labels.cause }}).

      - alert: DecoLagGrows
        expr: deco_job_lag_records > 100000 and deriv(deco_job_lag_records[10m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The job behind {{ $labels.instance }} falls further behind its input.

      - alert: DecoNoLabels
        expr: >-
          time() - deco_job_last_label_timestamp_seconds > 86400
          and ignoring (state) deco_job_health{state="running"} == 1
        labels: {severity: warning}
        annotations:
          summary: The job behind {{ $labels.instance }} has had no label for a day.

      - alert: DecoRecordsRefused
        expr: >-
          rate(deco_job_rejected_total[10m])
          > 0.01 * (rate(deco_job_samples_total[10m]) + rate(deco_job_unlabelled_total[10m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The job behind {{ $labels.instance }} refuses over 1% of its records.

      - alert: DecoWorseThanBaseline
        expr: >-
          deco_job_mean_loss > min without (baseline) (deco_job_baseline_loss)
          and deco_job_samples_total > 10000
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: A baseline has less loss than the job behind {{ $labels.instance }}.
