FROM python:3.12-slim

# 999 is the user of the postgres image too, so both can read one private key.
RUN groupadd --gid 999 orch \
    && useradd --uid 999 --gid 999 --create-home orch \
    && install -d -o orch -g orch -m 700 /certs

COPY . /src
RUN pip install --no-cache-dir /src

USER 999:999
WORKDIR /home/orch
ENTRYPOINT ["orch"]
CMD ["--help"]
