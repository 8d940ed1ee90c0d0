FROM rust:1.95-bookworm AS build
WORKDIR /picket
COPY . .
RUN scripts/build

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates libheif-examples \
    && rm -rf /var/lib/apt/lists/* && useradd --system picket && install -d -o picket -m 700 /data
COPY --from=build /picket/target/release/picket /usr/local/bin/
USER picket
ENV BIND=0.0.0.0 DATA_DIR=/data
VOLUME /data
EXPOSE 8321
CMD ["sh", "-c", "picket init --if-needed && exec picket serve"]
