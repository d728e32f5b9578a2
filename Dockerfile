# Debian rather than Alpine: the embedded PostgreSQL needs glibc.
FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json tsconfig.build.json schema.graphql ./
COPY migrations migrations
COPY src src
COPY web web
# Not `npm run build`, whose PATH holds a Node that only an install script would have fetched.
RUN node_modules/.bin/tsc -p tsconfig.build.json && chmod +x dist/src/cli.js && node_modules/.bin/vite build web
# npm keeps TypeScript even so, as an optional peer of the job queue's reader of configuration files, which is never used.
RUN npm ci --ignore-scripts --omit=dev && rm -r node_modules/typescript node_modules/@typescript node_modules/.bin/tsc

FROM node:24-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN ln -s /app/dist/src/cli.js /usr/local/bin/todoql && install -d -o 1000 -g 1000 -m 700 /data
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3100 DATA_DIR=/data
# On a large machine, V8 would let the young heap take twice as much.
ENV NODE_OPTIONS=--max-semi-space-size=32
# The image's `node` user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
VOLUME /data
EXPOSE 3100
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/ready`).then((reply) => process.exit(reply.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["todoql"]
CMD ["serve"]
