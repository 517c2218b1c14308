# See docs/organizer.md. The folder mounted on /contest holds config.toml, with data_dir = "/data".
# Mount a named volume on /data: a folder shared through Docker Desktop can corrupt the database.
FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir /source && rm -r /source && useradd --uid 1000 logrobot \
    && install -d -o logrobot -m 700 /data
USER logrobot
WORKDIR /contest
HEALTHCHECK --interval=5m --start-period=2m CMD ["logrobot", "status"]
ENTRYPOINT ["logrobot"]
CMD ["run"]
