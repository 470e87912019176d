# Scrapes one agent. Put the token of a user with the role view into token.txt, beside this file.
global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files: [rules.yml]
scrape_configs:
  - job_name: led-sign
    authorization: {credentials_file: token.txt}
    static_configs:
      - targets: ["127.0.0.1:8080"]
