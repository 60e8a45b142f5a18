FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/eia \
    && /opt/eia/bin/pip install --no-cache-dir --constraint requirements.txt .

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 eia \
    && install -d -o eia -g eia -m 700 /data
COPY --from=build /opt/eia /opt/eia
ENV PATH=/opt/eia/bin:$PATH EIA_DATA_DIR=/data PYTHONUNBUFFERED=1
USER eia
WORKDIR /home/eia
RUN python -c "import calc; calc.warm_up()"
VOLUME /data
EXPOSE 8000
CMD ["eia", "serve", "--host", "0.0.0.0", "--port", "8000"]
