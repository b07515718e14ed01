# From the top of the tree: docker build -f docker/Dockerfile -t pvgate .
# The base is any Debian 12 or 13, on amd64 or arm64.
ARG BASE=debian:trixie-slim

FROM ${BASE} AS build
WORKDIR /src
COPY run ./
# Through bash, since a copy by way of Windows or Samba loses the execute bit.
RUN bash ./run need
COPY . ./
# One compiler per core, and no more than there is memory for.
# The packages that hold the linked libraries have other names in each release, so they are looked up.
RUN cmake -B build -G Ninja \
    && cmake --build build --parallel \
        "$(awk -v cores="$(nproc)" '/^MemTotal/ {n = int($2 / 900000); print (n < 1 ? 1 : n < cores ? n : cores)}' /proc/meminfo)" \
    && cmake --install build --strip \
    && rm -r build \
    && readelf --dynamic /usr/local/bin/pvgate | sed -n 's|.*(NEEDED).*\[\(.*\)\]|*/\1|p' | xargs dpkg-query --search >/owners \
    && cut -d : -f 1 /owners | sort -u >/libraries

FROM ${BASE} AS gateway
COPY --from=build /libraries /tmp/
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive xargs -a /tmp/libraries apt-get install -y -qq --no-install-recommends ca-certificates tzdata \
    && apt-get clean \
    && rm -r /var/lib/apt/lists/* /tmp/libraries \
    && groupadd --gid 10001 pvgate \
    && useradd --uid 10001 --gid pvgate --groups dialout --home-dir /var/lib/pvgate --shell /usr/sbin/nologin pvgate \
    && install -d -o pvgate -g pvgate -m 750 /var/lib/pvgate \
    && install -d /etc/pvgate
COPY --from=build /usr/local/bin/pvgate /usr/local/bin/
COPY LICENSE /usr/local/share/doc/pvgate/
COPY docker/container.yaml /etc/pvgate/pvgate.yaml
ENV PVGATE_CONFIG=/etc/pvgate/pvgate.yaml STATE_DIRECTORY=/var/lib/pvgate
USER 10001
VOLUME /var/lib/pvgate
EXPOSE 5020 8080
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["pvgate", "health"]
ENTRYPOINT ["pvgate"]
CMD ["run"]
