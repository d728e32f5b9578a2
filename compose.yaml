# Put POSTGRES_PASSWORD, JWT_SECRET and any other settings in .env: see docs/operations.md.
services:
  todoql:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 15s
    ports:
      - "127.0.0.1:3100:3100"
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: "3100"
      DATABASE_URL: postgres://todoql:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/todoql
      JWT_SECRET: ${JWT_SECRET:?set it in .env}
    volumes:
      # Only for the files of `todoql backup` and `todoql restore`.
      - backups:/data
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: todoql
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, which the image's first, temporary server does not listen on.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=todoql"]
      interval: 2s
      retries: 30

volumes:
  backups:
  postgres:
