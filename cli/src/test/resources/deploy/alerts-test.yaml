# For `promtool test rules`, beside a copy of deploy/alerts.yaml.
rule_files: [alerts.yaml]
tests:
  - name: a healthy job raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="deco"}', values: 1x90}
      - {series: deco_model_ready, values: 1x90}
      - {series: deco_model_stale, values: 0x90}
      - {series: 'deco_serve_requests_total{code="200"}', values: 0+100x90}
      - {series: 'deco_serve_requests_total{code="400"}', values: 0+1x90}
      - {series: 'deco_job_health{state="running"}', values: 1x90}
      - {series: 'deco_job_health{state="dead"}', values: 0x90}
      - {series: 'deco_job_trouble{cause="label"}', values: 0x90}
      - {series: deco_job_lag_records, values: 900000-1000x90}
      - {series: deco_job_last_label_timestamp_seconds, values: 0+60x90}
      - {series: deco_job_samples_total, values: 20000+1000x90}
      - {series: deco_job_unlabelled_total, values: 0x90}
      - {series: deco_job_rejected_total, values: 0+1x90}
      - {series: deco_job_mean_loss, values: 1x90}
      - {series: 'deco_job_baseline_loss{baseline="constant"}', values: 2x90}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 80m, exp_samples: []}

  - name: each fault raises its alert
    interval: 1m
    input_series:
      - {series: 'up{job="deco"}', values: 0x90}
      - {series: deco_model_ready, values: 0x90}
      - {series: deco_model_stale, values: 1x90}
      - {series: 'deco_serve_requests_total{code="200"}', values: 0+100x90}
      - {series: 'deco_serve_requests_total{code="400"}', values: 0+10x90}
      - {series: 'deco_job_health{state="running"}', values: 1x90}
      - {series: 'deco_job_health{state="dead",instance="other"}', values: 1x90}
      - {series: 'deco_job_trouble{cause="label"}', values: 1x90}
      - {series: deco_job_lag_records, values: 900000+1000x90}
      - {series: deco_job_last_label_timestamp_seconds, values: -90000x90}
      - {series: deco_job_samples_total, values: 20000+1000x90}
      - {series: deco_job_unlabelled_total, values: 0x90}
      - {series: deco_job_rejected_total, values: 0+100x90}
      - {series: deco_job_mean_loss, values: 3x90}
      - {series: 'deco_job_baseline_loss{baseline="constant"}', values: 4x90}
      - {series: 'deco_job_baseline_loss{baseline="last_label"}', values: 2x90}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 80m
        exp_samples:
          - {labels: '{alertname="DecoServerDown"}', value: 1}
          - {labels: '{alertname="DecoNoModel"}', value: 1}
          - {labels: '{alertname="DecoModelStale"}', value: 1}
          - {labels: '{alertname="DecoRequestsFail"}', value: 1}
          - {labels: '{alertname="DecoJobNotRunning"}', value: 1}
          - {labels: '{alertname="DecoJobTrouble"}', value: 1}
          - {labels: '{alertname="DecoLagGrows"}', value: 1}
          - {labels: '{alertname="DecoNoLabels"}', value: 1}
          - {labels: '{alertname="DecoRecordsRefused"}', value: 1}
          - {labels: '{alertname="DecoWorseThanBaseline"}', value: 1}
