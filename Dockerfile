# Debian, since the embedded database needs glibc.
FROM node:22-bookworm-slim AS build
WORKDIR /opt/perseid
COPY . .
# Without its lock file, the folder counts as an installed package, which never installs or builds again.
RUN node standalone/run.mjs build \
  && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
  && rm package-lock.json

FROM node:22-bookworm-slim
RUN apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates iputils-ping tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node -m 700 /data
COPY --from=build /opt/perseid /opt/perseid
RUN ln -s /opt/perseid/standalone/run.mjs /usr/local/bin/perseid
ENV BIND_IP=0.0.0.0 PORT=3000 DATA_DIR=/data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 3000
# The sub-path of ROOT_URL applies to /healthz too.
HEALTHCHECK --start-period=60s --timeout=15s \
  CMD ["node", "-e", "const { PORT, ROOT_URL } = process.env; const base = new URL(ROOT_URL || 'http://localhost').pathname.replace(/[/]$/, ''); fetch(`http://127.0.0.1:${PORT}${base}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1), () => process.exit(1))"]
# tini collects the child processes that outlive their parent.
ENTRYPOINT ["tini", "--", "perseid"]
CMD ["serve"]
