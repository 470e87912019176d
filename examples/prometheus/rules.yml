groups:
  - name: led-sign
    rules:
      - alert: LedSignOffline
        expr: led_sign_online == 0 unless on (instance, sign) led_sign_disabled
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The sign {{ $labels.sign }} does not answer."
      - alert: LedSignAgentDown
        expr: up{job="led-sign"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The agent at {{ $labels.instance }} does not answer."
      - alert: LedSignBrokerAway
        expr: led_sign_broker_online == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The agent at {{ $labels.instance }} has no broker."
      - alert: LedSignStateNotSaved
        expr: led_sign_state_saved == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The agent at {{ $labels.instance }} cannot save its state."
      - alert: LedSignJournalLosesRows
        expr: increase(led_sign_journal_lost_rows_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "The journal at {{ $labels.instance }} is losing rows."
      - alert: LedSignSourceSilent
        expr: led_sign_source_age_seconds > 6 * 3600
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The source {{ $labels.name }} has no value from the last six hours."
      - alert: LedSignLoopSlow
        expr: led_sign_loop_lag_seconds > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The agent at {{ $labels.instance }} is overloaded, so pulses may be dropped."
