# `docker compose up -d`, then `docker compose logs perseid` for the set-up link. See docs/install.md.
services:
  perseid:
    build: .
    restart: unless-stopped
    # Perseid takes up to 8 s to write out its last checks.
    stop_grace_period: 30s
    ports:
      - '${PERSEID_BIND:-127.0.0.1}:${PERSEID_PORT:-3000}:3000'
    environment:
      MONGO_URL: mongodb://mongo:27017/perseid?journal=true
      ROOT_URL: ${ROOT_URL:-http://localhost:3000}
      MAIL_URL:
      ADMIN_USERNAME:
      ADMIN_PASSWORD:
      HTTP_FORWARDED_COUNT:
    networks: [default, database]
    ulimits:
      nofile: 65536
    depends_on:
      mongo:
        condition: service_healthy

  # It has no password, so it publishes no port, and only Perseid shares its network.
  mongo:
    image: mongo:7
    restart: unless-stopped
    volumes:
      - mongo:/data/db
    networks: [database]
    healthcheck:
      test: [CMD, mongosh, --quiet, --eval, "db.adminCommand('ping')"]
      interval: 10s
      timeout: 10s
      retries: 6
      start_period: 30s

networks:
  database:
    internal: true

volumes:
  mongo:
