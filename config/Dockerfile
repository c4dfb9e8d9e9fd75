# From the root of a checkout: docker build --file config/Dockerfile --tag tempodex .
# `npm run check-image` runs these steps without a container engine. The image itself is untested.
FROM node:20-bookworm-slim AS build
WORKDIR /src
COPY . .
RUN npm ci --include=dev --no-audit --no-fund
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund && chmod +x dist/cli/main.cjs

FROM node:20-bookworm-slim
USER node
WORKDIR /home/node
COPY --from=build /src/package.json app/package.json
COPY --from=build /src/node_modules app/node_modules
COPY --from=build /src/dist app/dist
RUN mkdir bin tempodex && ln -s ../app/dist/cli/main.cjs bin/tempodex
ENV PATH=/home/node/bin:$PATH
ENV TEMPODEX_HOME=/home/node/tempodex
WORKDIR /home/node/tempodex
EXPOSE 5233
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:5233/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["tempodex"]
CMD ["daemon", "--listen", "0.0.0.0:5233"]
