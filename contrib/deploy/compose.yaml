# NETX_SIM_TOKEN=... docker compose -f contrib/deploy/compose.yaml up
# Devices share nothing, so each further line of the plant is one more service.
x-simulator: &simulator
  build: ../..
  command: [serve, /scenario.toml, --listen, 0.0.0.0, --state, /state, --shm-dir, "off", --log-format, json]
  environment:
    NETX_SIM_TOKEN: ${NETX_SIM_TOKEN:?choose a token for the control API}
  read_only: true
  cap_drop: [ALL]
  healthcheck:
    test: [CMD, /netx-sim, ctl, devices]
    interval: 5s
    timeout: 2s

services:
  line1:
    <<: *simulator
    volumes: [../../scenarios/plant.toml:/scenario.toml:ro, line1:/state]
    ports: [127.0.0.1:1099:1099, 127.0.0.1:1102:1102, 127.0.0.1:8099:8099]
  line2:
    <<: *simulator
    volumes: [../../scenarios/flaky-bus.toml:/scenario.toml:ro, line2:/state]
    ports: [127.0.0.1:2099:1099, 127.0.0.1:2102:1102, 127.0.0.1:9099:8099]

volumes:
  line1:
  line2:
