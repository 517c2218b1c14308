# See docs/organizer.md. The folder mounted on /contest holds config.toml and the data.
FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir /source && rm -r /source && useradd --uid 1000 logrobot
USER logrobot
WORKDIR /contest
HEALTHCHECK --interval=5m --start-period=2m CMD ["logrobot", "status"]
ENTRYPOINT ["logrobot"]
CMD ["run"]
