# The MQTT agent. See docs/containers.md.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS python
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates python3 tzdata \
    && rm -rf /var/lib/apt/lists/*

FROM python AS build
RUN apt-get update && apt-get install -y --no-install-recommends python3-venv
COPY pyproject.toml README.md /source/
COPY custom_components /source/custom_components
COPY mqtt_agent /source/mqtt_agent
RUN python3 -m venv /opt/led-sign && /opt/led-sign/bin/pip install --no-cache-dir '/source[web]'

FROM python
# A fixed id, so that the volume's files stay the agent's own in every later image.
RUN groupadd --gid 10001 led-sign \
    && useradd --uid 10001 --gid 10001 --no-create-home led-sign \
    && install -d -m 700 -o led-sign -g led-sign /data
COPY --from=build /opt/led-sign /opt/led-sign
ENV PATH=/opt/led-sign/bin:$PATH
USER 10001:10001
VOLUME /data
# /dev/shm is in memory, and can be written even in a read-only container.
HEALTHCHECK --interval=15s --start-period=60s \
    CMD find /dev/shm/online -newermt '30 seconds ago' | grep -q .
ENTRYPOINT ["led-sign"]
CMD ["agent", "--config", "/config/config.yaml", "--health-file", "/dev/shm/online"]
