# export POSTGRES_PASSWORD=...
# docker compose up --detach --scale worker=4
# docker compose run --rm submit
#
# docs/cluster.md has the rest.

x-orch: &orch
  build: .
  init: true
  cap_drop: [ALL]
  volumes:
    - certs:/certs:ro

x-database: &database
  ORCH_DB: postgresql://orch@postgres/orch?sslmode=verify-ca&sslrootcert=/certs/ca.pem
  PGPASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}

services:
  certs:
    <<: *orch
    command: [certs, /certs, --if-missing]
    volumes:
      - certs:/certs

  postgres:
    image: postgres:17
    user: "999:999"
    command: [postgres, -c, ssl=on, -c, ssl_cert_file=/certs/cert.pem, -c, ssl_key_file=/certs/key.pem]
    environment:
      POSTGRES_USER: orch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
    volumes:
      - certs:/certs:ro
      - results:/var/lib/postgresql/data
    ports:
      - 127.0.0.1:5432:5432
    healthcheck:
      # Over TCP, since the server that sets up a new volume answers on its socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, orch]
      interval: 2s
      retries: 30
    restart: unless-stopped
    depends_on:
      certs:
        condition: service_completed_successfully

  scheduler:
    <<: *orch
    command: [scheduler, --host, scheduler, --port, "8786", --tls, /certs]
    ports:
      - 127.0.0.1:8786:8786
    healthcheck:
      # Without a space, at which podman would split it.
      test: [CMD, python, -c, "__import__('socket').create_connection(('scheduler',8786)).close()"]
      interval: 5s
      retries: 30
    restart: unless-stopped
    depends_on:
      certs:
        condition: service_completed_successfully

  worker:
    <<: *orch
    command: [worker, "tls://scheduler:8786", --workers, "1", --tls, /certs]
    environment: *database
    restart: unless-stopped
    depends_on:
      scheduler:
        condition: service_started

  # Runs only when asked for, and takes any orch command: docker compose run --rm submit status
  # It must not depend on `worker`, or each run would scale the workers back to one.
  submit:
    <<: *orch
    profiles: [tools]
    command: [submit, --suite, andrei, --dims, "1000"]
    environment:
      <<: *database
      ORCH_SCHEDULER: tls://scheduler:8786
      ORCH_TLS: /certs
    depends_on:
      postgres:
        condition: service_healthy
      scheduler:
        condition: service_healthy

volumes:
  certs:
  results:
