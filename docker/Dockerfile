# One image for `serve` and `worker`. Build it from the repository's root:
#   docker build -f docker/Dockerfile -t coterie .
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/install-deps.sh deploy/
RUN deploy/install-deps.sh build package
COPY . .
RUN deploy/build.sh /build package

FROM ${BASE}
COPY --from=build /build/coterie_*.deb /tmp/
# A slim image leaves out /usr/share/doc, where the licences of the embedded code are.
RUN echo 'path-include /usr/share/doc/coterie/*' > /etc/dpkg/dpkg.cfg.d/with-coterie-docs \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/coterie_*.deb \
    && apt-get clean \
    && rm -rf /tmp/coterie_*.deb /var/lib/apt/lists/* \
    && groupadd --gid 10001 coterie \
    && useradd --uid 10001 --gid 10001 --home-dir /data --shell /usr/sbin/nologin coterie \
    && install -d -o coterie -g coterie /data
COPY docker/healthcheck.sh /usr/local/bin/coterie-healthcheck

# Beyond loopback, `serve` starts only with COTERIE_KEYS or COTERIE_ALLOW_ANONYMOUS=true.
ENV COTERIE_LISTEN=0.0.0.0:8080 COTERIE_DATA=/data
USER 10001:10001
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s --start-period=10s CMD ["coterie-healthcheck"]
ENTRYPOINT ["coterie"]
CMD ["serve"]
