# docker build -t netx-sim .
# docker run --rm -p 127.0.0.1:1099:1099 netx-sim
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /out/netx-sim ./cmd/netx-sim \
 && mkdir -p /out/state /out/tmp

FROM scratch
COPY --from=build /out/netx-sim /netx-sim
# Folders that the user below can write: one for --state, one for --ephemeral.
COPY --from=build --chown=65532:65532 /out/state /state
COPY --from=build --chown=65532:65532 /out/tmp /tmp
USER 65532:65532
# Netlink, ISO-on-TCP, the control API, Hilscher's transport, NetIdent.
EXPOSE 1099 1102 8099 50111 25383/udp
ENTRYPOINT ["/netx-sim"]
# A published port arrives on the container's own address, not on its loopback.
CMD ["serve", "--listen", "0.0.0.0"]
